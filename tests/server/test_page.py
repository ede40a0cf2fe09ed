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


def drop(page, data):
    files = "(data) => { const t = new DataTransfer(); t.items.add(new File([new Uint8Array(data)], 'a')); return t }"
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(files, list(data))})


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

    running.client(token=token).upsert(Entry(MARKUP, id="2644688", pronunciations="L IY D Z", fields={MARKUP: MARKUP}))
    drop(page, leeds)
    page.wait_for_selector("#best:has-text('Leeds')")
    assert page.inner_text("#best") == MARKUP and page.locator("img").count() == 0
    drop(page, b"not audio")
    page.wait_for_selector("#message.failed:has-text('not audio in a known format')")

    running.client(token=token).delete("2644688")
    sign_in_and_add(f"{token}r", "Leedz")
    assert page.is_hidden("#teach")
    drop(page, leeds)
    page.wait_for_selector("#best:text-is('Leedz')")
    assert running.client(token=token).get("Leedz") is None
    assert faults == [] and all(one.startswith(url) for one in requested)


def test_teach_a_name_by_voice_and_say_it(serve, page, clips, leeds):
    running, faults = serve(web_port=0), []
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(running.server.addresses["web"])
    maria = (clips / "maria-kowalski.wav").read_bytes()

    def start(text):
        page.fill("#text", text)
        page.click("#teach")
        assert text in page.inner_text("#lesson-title")

    start("Xq")
    drop(page, maria)
    page.wait_for_selector("#lesson-step:has-text('Another take, please')")
    assert running.client().get("Xq") is None
    drop(page, b"not audio")
    page.wait_for_selector("#message.failed:has-text('Take 2: ')")
    drop(page, maria)
    page.wait_for_selector("#lesson-step.stored")
    assert page.locator("#takes li").count() == 2 and page.locator("#warnings li").count() == 0
    drop(page, maria)
    page.wait_for_selector("#best:text-is('Xq')")

    start(MARKUP)
    drop(page, leeds)
    page.wait_for_selector("#takes li")
    drop(page, leeds)
    page.wait_for_selector("#warnings li:has-text('Leeds')")
    assert page.locator("img").count() == 0

    start("Zq")
    page.click("#lesson-end")
    drop(page, (clips / "amsterdam.wav").read_bytes())
    page.wait_for_selector("#best:text-is('Amsterdam')")
    assert running.client().get("Zq") is None and faults == []


def test_play_the_sample_type_a_name_and_answer_the_question(serve, page, places, staff, clips):
    running, faults = serve(folders=[places, staff], web_port=0), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.goto(running.server.addresses["web"])
    page.wait_for_selector("#choice:not([hidden])")

    def find(text):
        page.fill("#words", text)
        page.press("#words", "Enter")

    def choose(choice, among):
        page.wait_for_selector("#result:not(.stale) #status.several")
        assert sorted(page.locator("#choices button").all_inner_texts()) == sorted(among)
        page.get_by_role("button", name=choice, exact=True).click()
        page.wait_for_selector("#status.match")
        assert page.is_hidden("#ask")
        return page.inner_text("#winners li")

    page.click("#play")
    page.wait_for_selector("#best:text-is('Philadelphia')")
    page.wait_for_function("() => document.getElementById('sample').currentTime > 0")
    find("amsterdamm")
    page.wait_for_selector("#best:text-is('Amsterdam')")
    assert page.is_hidden("#sound") and page.inner_text("#typed").startswith("AE M S")
    find("北京")
    page.wait_for_selector("#message.failed")

    page.select_option("#catalogue", "people")
    page.click("#play")
    page.wait_for_selector("#message:has-text('Add that as an entry')")
    people = running.client("people")
    people.upsert(Entry("John Smith", id="7", fields={"City": "<b>York</b>"}))
    drop(page, (clips / "john-smith.wav").read_bytes())
    assert "4688" in choose("Amsterdam", ["Leeds", "Amsterdam", "<b>York</b>"])
    people.upsert([Entry("Ann Lee"), Entry("Anne Leigh")])
    find("ann lee")
    assert choose("Anne Leigh", ["Ann Lee", "Anne Leigh"]).startswith("Anne Leigh")
    assert faults == []
