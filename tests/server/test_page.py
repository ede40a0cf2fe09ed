"""The page in a real browser, whose microphone plays a clip."""

import os
import shutil

import pytest

from phonodex import Entry

CHROMIUM = os.environ.get("PHONODEX_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = "<img src=x onerror=alert(1)> Leeds"


@pytest.fixture
def page(clips):
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if not CHROMIUM:
        pytest.skip("Chromium is not on PATH, and PHONODEX_CHROMIUM is not set")
    microphone = [
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={clips / 'maria-kowalski.wav'}%noloop",
    ]
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=CHROMIUM, args=[*microphone, "--disable-gpu", "--disable-quic"]
        )
        yield browser.new_page()
        browser.close()


def test_sign_in_add_an_entry_say_it_and_drop_a_file(serve, page, leeds, tmp_path):
    token = "t" * 16
    (tmp_path / "tokens").write_text(f"write {token}\nread {token}r")
    running = serve(web_port=0, tokens=tmp_path / "tokens")
    url, requested, faults = running.server.addresses["web"], [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))

    def sign_in_and_add(token, text):
        page.goto(url)
        page.fill("#token", token)
        page.press("#token", "Enter")
        page.wait_for_selector("#choice:not([hidden])")
        page.fill("#text", text)
        page.press("#text", "Enter")
        page.wait_for_selector("#message:has-text('was added')")

    sign_in_and_add(token, "Maria Kowalski")
    assert page.inner_text("#size") == "6 entries"
    page.hover("#talk")
    page.mouse.down()
    page.wait_for_selector("#talk.listening")
    page.wait_for_timeout(2500)  # the clip's length, and some
    page.mouse.up()
    page.wait_for_selector("#result:not([hidden])")
    assert page.inner_text("#best") == "Maria Kowalski"
    assert page.locator("#phones span").count() > 5 and page.get_attribute("#peaks", "d")
    assert "Maria Kowalski" in page.locator("#shortlist li").all_inner_texts()
    assert page.locator("#times li").count() == 4

    def drop(data):
        files = (
            "(data) => { const t = new DataTransfer(); t.items.add(new File([new Uint8Array(data)], 'a')); return t }"
        )
        page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(files, list(data))})

    running.client(token=token).upsert(Entry(MARKUP, id="2644688", pronunciations="L IY D Z", fields={MARKUP: MARKUP}))
    drop(leeds)
    page.wait_for_selector("#best:has-text('Leeds')")
    assert page.inner_text("#best") == MARKUP and page.locator("img").count() == 0
    drop(b"not audio")
    page.wait_for_selector("#message.failed:has-text('not audio in a known format')")

    running.client(token=token).delete("2644688")
    sign_in_and_add(f"{token}r", "Leedz")
    drop(leeds)
    page.wait_for_selector("#best:text-is('Leedz')")
    assert running.client(token=token).get("Leedz") is None
    assert faults == [] and all(one.startswith(url) for one in requested)
