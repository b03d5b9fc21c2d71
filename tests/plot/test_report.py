"""report.html in headless Chromium."""
import base64
import json
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--window-size=1200,900"]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not program or not driver:
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in [*FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(service=Service(driver), options=options) as chromium:
        yield chromium


def visit(browser, folder, tmp_path):
    """Opens a copy of the report, away from the run's other files."""
    browser.get(shutil.copy(folder / "report.html", tmp_path / "alone.html").as_uri())
    assert browser.execute_script("return [...document.images].every(i => i.naturalWidth > 0)")
    assert browser.get_log("browser") == []


def text_of(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector).text


def shown_frame(browser):
    image, = [i for i in browser.find_elements(By.CSS_SELECTOR, "figure img") if i.is_displayed()]
    return base64.b64decode(image.get_attribute("src").split(",")[1])


def test_the_slider_moves_through_the_frames(browser, line, tmp_path):
    folder = line("exact={u: sin(2*pi*(x - t))}", formats="[png]")
    visit(browser, folder, tmp_path)
    slider = browser.find_element(By.ID, "slider")
    for key, frame, time in [(None, 4, "1"), (Keys.LEFT, 3, "0.75"), (Keys.HOME, 0, "0")]:
        if key:
            slider.send_keys(key)
        assert text_of(browser, "#time") == f"t = {time}"
        assert shown_frame(browser) == (folder / f"frame-000{frame}.png").read_bytes()
    slider.click()
    assert text_of(browser, "#time") == "t = 0.5"
    browser.find_element(By.ID, "play").click()
    WebDriverWait(browser, 60, 0.05).until(lambda _: text_of(browser, "#time") == "t = 0.25")

    assert text_of(browser, "#status") == "finished"
    assert "×10⁻" in text_of(browser, "#errors")
    assert "sin(2*pi*(x - t))" in text_of(browser, "#case")
    assert [i.get_attribute("alt") for i in browser.find_elements(By.CSS_SELECTOR, "body > img")
            ] == ["Totals over time", "A probe"]


def test_users_text_stays_text(browser, line, tmp_path):
    title = "</title></pre><script>document.body.remove()</script><i id=planted>Ω &lt;"
    folder = line(f"title={json.dumps(title, ensure_ascii=False)}", "parameters={unused: 1}",
                  formats="[svg]")
    visit(browser, folder, tmp_path)
    assert browser.title == text_of(browser, "h1") == title
    assert not browser.find_elements(By.ID, "planted")


def test_many_frames_are_thinned(browser, line, tmp_path):
    folder = line("output.every=1/300", formats="[png]")
    visit(browser, folder, tmp_path)
    assert text_of(browser, ".note") == "This page holds 120 of the run's 301 frames."
    assert shown_frame(browser) == (folder / "frame-0300.png").read_bytes()


def test_heavy_frames_are_thinned_by_size(selvage):
    run = selvage.run("""
        model: acoustics
        domain: {x: [0, 1], y: [0, 1]}
        grid: {spacing: 1/100}
        initial: {p: sin(1e5*x*y), u: sin(2e5*x*y), v: sin(3e5*x*y)}
        boundary: {default: periodic}
        time: {end: 0.002}
        output: {every: 1e-4}
        """, formats="[png]")
    assert sum(path.stat().st_size for path in run.folder.glob("*.png")) > 12e6
    assert 6e6 < (run.folder / "report.html").stat().st_size < 13e6


def test_a_failed_run_says_why(browser, selvage, tmp_path):
    run = selvage.run("example1", "source={u: sqrt(0.5 - t)}", formats="[pdf, csv]", status=1)
    visit(browser, run.folder, tmp_path)
    assert text_of(browser, "#status") == "failed"
    assert text_of(browser, ".trouble") == run["message"]
    assert shown_frame(browser).startswith(b"\x89PNG")
