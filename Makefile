# The everyday commands; docs/install.md describes them. Each installs the packages that it lacks.
PREFIX ?= /usr/local
MPI ?= ON
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
FUZZ_SECONDS ?= 15
PYTHON = /usr/bin/python3

TO_BUILD = gcc libc6-dev cmake ninja-build pkgconf libyaml-dev liblapacke-dev libjansson-dev \
           libhdf5-dev zlib1g-dev libcairo2-dev libsleef-dev fonts-dejavu-core \
           $(if $(filter ON,$(MPI)),libopenmpi-dev openmpi-bin)
CLANG = clang libomp-dev libclang-rt-dev
FOR_PYTHON = python3-numpy python3-xarray python3-tqdm
TO_TEST = libcmocka-dev $(CLANG) $(FOR_PYTHON) python3-pytest python3-h5py python3-vtk9 \
          python3-yaml python3-pil python3-selenium chromium chromium-driver poppler-utils gdal-bin \
          $(if $(filter ON,$(MPI)),python3-mpi4py)
TO_LINT = libcmocka-dev libomp-dev clang-format clang-tidy flake8 mypy $(FOR_PYTHON)

# These measure the scheme along paths that other tests take too, so one build is enough for them.
STUDIES = ^solver_(stability|diffusive_stability|invariants_py|orders_py|paper_py)$$

need = @tools/need $(TO_BUILD) $(1)
configure = cmake -S . -B $(1) -G Ninja --log-level=WARNING -DSELVAGE_MPI=$(MPI) $(2)
compile = cmake --build $(1) -j $(JOBS)
check = ctest --test-dir $(1) -j $(JOBS) --output-on-failure --no-tests=error $(if $(ONLY),-R '$(ONLY)')

.PHONY: all demo test test-long test-clang sanitize fuzz lint bench figures tables install \
        package python-packages clean
.NOTPARALLEL:

all:
	$(need)
	@$(call configure,build,$(if $(wildcard build/build.ninja),,-DSELVAGE_TESTS=OFF)) >/dev/null
	@$(call compile,build) --target selvage

demo: all
	build/selvage run examples/obstacles.yaml --out out/demo --overwrite

test: LABELS = -LE long
test-long: LABELS = -L long
test test-long:
	$(call need,$(TO_TEST))
	$(call configure,build,-DSELVAGE_TESTS=ON)
	$(call compile,build)
	$(call check,build) $(LABELS)

# The other compiler, for the library and its kernels, and the build without MPI.
test-clang: MPI = OFF
test-clang:
	$(call need,libcmocka-dev $(CLANG))
	$(call configure,build/clang,-DCMAKE_C_COMPILER=clang)
	$(call compile,build/clang)
	CC=clang $(call check,build/clang) -L '^c$$' -E '$(STUDIES)'

sanitize:
	$(call need,$(TO_TEST))
	$(call configure,build/sanitize,-DSELVAGE_SANITIZE=ON)
	$(call compile,build/sanitize)
	$(call check,build/sanitize) -LE long -E '$(STUDIES)'

fuzz: MPI = OFF
fuzz:
	$(call need,$(CLANG))
	$(call configure,build/fuzz,-DCMAKE_C_COMPILER=clang -DSELVAGE_FUZZ=ON)
	tools/fuzz build/fuzz $(FUZZ_SECONDS) $(JOBS) $(ONLY)

lint:
	$(call need,$(TO_LINT))
	$(call configure,build,-DSELVAGE_TESTS=ON)
	$(call compile,build) --target print_model
	tools/lint build $(JOBS)

bench: all
	$(call need,python3 python3-numpy)
	$(PYTHON) -B bench/accuracy.py
	$(PYTHON) bench/run.py

figures tables: all
	$(call need,python3 python3-numpy python3-yaml python3-pil python3-vtk9)
	$(PYTHON) docs/tools/$@.py

install: all
	DESTDIR='$(DESTDIR)' cmake --install build --prefix '$(PREFIX)'

package: all
	$(call need,dpkg-dev file)
	cd build && cpack

python-packages:
	$(call need,$(FOR_PYTHON) python3-pip python3-venv git)

clean:
	rm -rf build
