"""The PEP 517 backend: CMake builds the library and the command, and they go into a wheel.

It needs no Python package, so that pip can build where it cannot download.
"""
import base64
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ("CMakeLists.txt LICENSE Makefile README.md pyproject.toml "
           "cli cmake examples include models python src tools").split()


def text_of(name: str) -> str:
    return (ROOT / name).read_text(encoding="utf-8")


PROJECT = tomllib.loads(text_of("pyproject.toml"))["project"]
VERSION = re.findall(r"project\(selvage VERSION (\S+)", text_of("CMakeLists.txt"))[0]
STEM = f"selvage-{VERSION}"


def metadata() -> str:
    fields = ["Metadata-Version: 2.1", "Name: selvage", f"Version: {VERSION}",
              f"Summary: {PROJECT['description']}", f"License: {PROJECT['license']['text']}",
              f"Requires-Python: {PROJECT['requires-python']}",
              *(f"Requires-Dist: {name}" for name in PROJECT["dependencies"]),
              "Description-Content-Type: text/markdown"]
    return "\n".join([*fields, "", text_of(PROJECT["readme"])])


def refuse_to_build(cause: str) -> SystemExit:
    packages = re.findall(r"TO_BUILD =([^$]*)", text_of("Makefile"))[0].replace("\\", "").split()
    return SystemExit(f"selvage cannot be built: {cause}.\nIt needs a C compiler, CMake and some "
                      "libraries that pip does not install. On Debian:\n"
                      f"    sudo apt install {' '.join(packages)}")


def build_native(folder: Path) -> dict[str, Path]:
    """The library and the command, which finds it in its own folder."""
    if not shutil.which("cmake"):
        raise refuse_to_build("cmake was not found")
    build, native = folder / "build", folder / "native"
    ninja = shutil.which("ninja") and "CMAKE_GENERATOR" not in os.environ
    options = ["-DSELVAGE_TESTS=OFF", "-DSELVAGE_WERROR=OFF", "-DCMAKE_BUILD_TYPE=Release",
               "-DCMAKE_C_FLAGS_RELEASE=-O2 -DNDEBUG", f"-DCMAKE_INSTALL_PREFIX={folder}",
               "-DCMAKE_INSTALL_BINDIR=native", "-DCMAKE_INSTALL_LIBDIR=native",
               *(["-GNinja"] if ninja else []), *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
    if subprocess.run(["cmake", "-S", str(ROOT), "-B", str(build), *options]).returncode:
        raise refuse_to_build("CMake says above what it lacks")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    for step in ["--build", str(build), "-j", jobs], ["--install", str(build), "--strip"]:
        if subprocess.run(["cmake", *step]).returncode:
            raise SystemExit(f"selvage cannot be built: cmake {step[0]} failed, as it says above.")
    return {name: native / name for name in ("selvage", f"libselvage.so.{VERSION.split('.')[0]}")}


def record_of(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    package = ROOT / "python" / "selvage"
    files = {f"selvage/{path.name}": path.read_bytes()
             for path in [*sorted(package.glob("*.py")), package / "py.typed"]}
    with tempfile.TemporaryDirectory(prefix="selvage-build-") as folder:
        for name, path in build_native(Path(folder)).items():
            files[f"selvage/native/{name}"] = path.read_bytes()
    scripts = "".join(f"{name} = {target}\n" for name, target in PROJECT["scripts"].items())
    about = {"METADATA": metadata(), "LICENSE": text_of("LICENSE"),
             "entry_points.txt": f"[console_scripts]\n{scripts}",
             "WHEEL": "Wheel-Version: 1.0\nGenerator: selvage_build\nRoot-Is-Purelib: false\n"
                      f"Tag: {tag}\n"}
    files |= {f"{STEM}.dist-info/{name}": text.encode() for name, text in about.items()}
    record = f"{STEM}.dist-info/RECORD"
    files[record] = "".join([*map(record_of, files, files.values()), f"{record},,\n"]).encode()

    wheel = Path(wheel_directory, f"{STEM}-{tag}.whl")
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, data in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = (0o100755 if "/native/" in name else 0o100644) << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    path = Path(sdist_directory, f"{STEM}.tar.gz")
    with tarfile.open(path, "w:gz") as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f"{STEM}/{name}",
                        filter=lambda member: None if "__pycache__" in member.name else member)
        data = metadata().encode()
        about = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        about.size = len(data)
        archive.addfile(about, io.BytesIO(data))
    return path.name
