"""The page in a real browser, whose microphone plays a clip."""

import base64
import os
import shutil
from pathlib import Path

import pytest

from phonodex import Entry, build_catalogue

CHROMIUM = os.environ.get("PHONODEX_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = "<img src=x onerror=alert(1)> Leeds"
DESKTOP, PHONE = {"width": 1280, "height": 720}, {"width": 360, "height": 640}
# True if all of the element's text lies in the window, uncut by any ancestor and uncovered.
IS_SEEN = """(element) => {
  const range = document.createRange();
  range.selectNodeContents(element);
  const { left, right, top, bottom } = range.getBoundingClientRect();
  const on = (x) => element.contains(document.elementFromPoint(x, (top + bottom) / 2));
  const inWindow = left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
  return inWindow && on(left + 1) && on(right - 1) && document.documentElement.scrollWidth <= innerWidth;
}"""
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, data] of files) {
    dataTransfer.items.add(new File([Uint8Array.from(atob(data), (one) => one.charCodeAt())], name));
  }
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if not CHROMIUM:
        pytest.skip("Chromium is not on PATH, and PHONODEX_CHROMIUM is not set")
    microphone = [
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={EXAMPLES / 'clips' / 'maria-kowalski.wav'}%noloop",
    ]
    with playwright.sync_playwright() as driver:
        launched = driver.chromium.launch(
            executable_path=CHROMIUM, args=[*microphone, "--disable-gpu", "--disable-quic"]
        )
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """Every test also checks that the page raises nothing, makes no markup of a text, and loads nothing foreign."""
    opened, faults = browser.new_page(viewport=DESKTOP), []
    opened.on("pageerror", lambda error: faults.append(error))
    opened.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    opened.on("request", lambda request: "http://127.0.0.1:" in request.url[:22] or faults.append(request.url))
    yield opened
    assert faults == [] and opened.locator("img").count() == 0
    opened.close()


@pytest.fixture
def people(serve, page, places, tmp_path):
    """This is a client of examples/people.csv, which the page has open."""
    build_catalogue(EXAMPLES / "people.csv", tmp_path / "people")
    running = serve(folders=[tmp_path / "people", places], web_port=0)
    page.goto(running.url("/"))
    page.wait_for_selector("#examples button")
    return running.client("people")


def clip(name):
    return f"{name}.wav", (EXAMPLES / "clips" / f"{name}.wav").read_bytes()


def drop(page, *files):
    page.evaluate(DROP, [(name, base64.b64encode(data).decode()) for name, data in files])


def find(page, text):
    page.fill("#words", text)
    page.press("#words", "Enter")


def sees(page, selector):
    return page.wait_for_selector(selector).evaluate(IS_SEEN)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def view(page, name):
    page.get_by_role("link", name=name).click()


def enter(page, text, **fields):
    page.click("#add-here")
    page.fill("#text", text)
    for name, value in fields.items():
        page.get_by_label(name, exact=True).fill(value)


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_answer_is_seen_first_and_the_steps_on_request(page, people, size):
    page.set_viewport_size(size)
    drop(page, clip("maria-kowalski"))
    assert sees(page, "#best:text-is('Maria Kowalski')") and sees(page, "dd:text-is('4417')")
    assert sees(page, "dt:text-is('Extension')") and page.is_hidden("#shortlist")
    page.click("#steps summary")
    assert page.locator("#phones span").count() > 5 and page.get_attribute("#peaks", "d")
    assert "Maria Kowalski" in page.locator("#shortlist li").all_inner_texts()
    find(page, "zzzz")
    assert sees(page, "#status.no_match") and sees(page, "#advice:has-text('Try')")
    assert not any(entry.text in page.inner_text("#answer") for entry in people.entries())
    enter(page, "Ida Marsh")
    assert sees(page, "label:has-text('Extension')")


def test_the_sample_matches_without_being_stored(page, people):
    page.click("#play")
    page.wait_for_selector("#status.match")
    assert page.inner_text("#best") == "Philadelphia" and "this one search" in page.inner_text("#remark")
    page.wait_for_function("() => document.getElementById('sample').currentTime > 0")
    assert people.info().entries == 6


def test_a_question_is_answered_by_keyboard_and_a_blank_field_is_a_choice(page, people):
    people.upsert(Entry("John Smith", id="7", fields={"Extension": "4999", MARKUP: MARKUP}))
    find(page, "john smith")
    page.wait_for_selector("#status.several")
    assert sorted(page.locator("#ask button").all_inner_texts()) == ["Estates", "No Department", "Payroll"]
    for choice, extension in (("Payroll", "4688"), ("No Department", "4999")):
        page.get_by_role("button", name=choice).press("Enter")
        assert sees(page, f"dd:text-is('{extension}')")
        assert page.evaluate("document.activeElement.textContent") == choice


def test_adding_has_boxes_for_fields_and_makes_no_duplicate(page, people):
    enter(page, "Ida Marsh", Department="Radiology")
    page.press("#text", "Enter")
    page.wait_for_selector("#message:has-text('was added')")
    assert people.get("Ida Marsh").fields == {"Department": "Radiology"} and page.inner_text("#size") == "7 entries"
    enter(page, "maria  KOWALSKI")
    page.click("#save")
    page.wait_for_selector("#editor-message:has-text('already there')")
    assert people.info().entries == 7 and not page.get_by_text("Add as a namesake").count()
    page.fill("#text", "Maria Kowalski")
    page.get_by_label("Department", exact=True).fill("Estates")
    page.click("#save")
    press(page, "Add as a namesake")
    page.wait_for_selector("#size:text-is('8 entries')")
    assert people.get("1").fields["Department"] == "Radiology"


def test_teaching_keeps_every_take_and_teaches_the_entry_that_is_there(page, people):
    enter(page, "Priya Raman")
    page.click("#teach")
    page.wait_for_selector("#lesson-title:has-text('Priya Raman')")
    drop(page, clip("umbrella"))
    page.wait_for_selector("#lesson-step:has-text('Another take')")
    find(page, "chidi okafor")
    page.wait_for_selector("#best:text-is('Chidi Okafor')")
    drop(page, clip("umbrella"), ("notes.wav", b"not audio"), clip("umbrella"))
    page.wait_for_selector("#message.failed:has-text('notes.wav')")
    assert page.is_visible("#lesson-step.stored") and page.locator("#takes li").count() == 3
    assert people.info().entries == 6 and people.get("3").pronunciations[0].enrolled
    drop(page, clip("umbrella"))
    assert sees(page, "dd:text-is('4302')")

    enter(page, "Zq")
    page.click("#teach")
    page.wait_for_selector("#lesson-title:has-text('Zq')")
    page.click("#lesson-end")
    drop(page, clip("maria-kowalski"), clip("john-smith"))
    page.wait_for_selector("#turns li:nth-child(2):has-text('John Smith')")
    assert people.get("Zq") is None


def test_switching_clears_the_view_and_reloading_keeps_the_catalogue(page, people):
    find(page, "maria kowalski")
    page.wait_for_selector("#status.match")
    page.select_option("#catalogue", "places")
    page.wait_for_selector("#size:text-is('5 entries')")
    assert "Maria" not in page.inner_text("main") and page.input_value("#words") == ""
    view(page, "Entries")
    page.reload()
    page.wait_for_selector("#entries td:has-text('Amsterdam')")
    assert page.input_value("#catalogue") == "places"


def test_a_request_that_never_answers_gets_a_message(page, people):
    page.clock.install()
    page.route("**/find?*", lambda route: None)
    find(page, "maria")
    page.wait_for_selector("#message:has-text('Searching')")
    page.clock.fast_forward(16_000)
    assert sees(page, "#message.failed:has-text('did not answer')")


def test_entries_are_searched_edited_exported_and_deleted(page, people):
    people.upsert([Entry(f"Room {number}", id=f"r{number:02}") for number in range(60)])
    view(page, "Entries")
    page.click("#more")
    page.wait_for_selector("#entries td:has-text('Room 59')")
    page.fill("#filter", "preeya ramen")
    page.wait_for_selector("#listed:text-is('1 entry found.')")
    press(page, "Priya Raman")
    page.get_by_label("Extension").fill("4303")
    people.upsert(Entry("Priya Raman", id="3", fields={"Department": "Surgery", "Extension": "4302"}))
    page.fill("#aliases", MARKUP)
    page.click("#save")
    page.wait_for_selector("#entries td:has-text('4303')")
    assert people.get("3").fields == {"Department": "Surgery", "Extension": "4303"}
    with page.expect_download() as download:
        page.click("#export-csv")
    assert f"3,Priya Raman,1,{MARKUP},,Surgery,4303" in download.value.path().read_text()
    press(page, "Priya Raman")
    page.click("#delete")
    assert people.get("3")
    press(page, "Yes, delete it")
    page.wait_for_selector("#listed:text-is('0 entries found.')")
    assert people.get("3") is None


def test_misses_are_kept_on_request_and_mended(page, people):
    people.query("before they are kept")
    view(page, "Misses")
    page.wait_for_selector("#misses-note:has-text('not being kept')")
    page.check("#keep-misses")
    page.wait_for_selector("#misses-note:has-text('none yet')")
    people.query("Zebedee Quux")
    page.wait_for_selector("#misses li")
    assert page.locator("#misses li").count() == 1
    page.locator("#misses").get_by_role("button", name="Add an entry").click()
    page.click("#save")
    page.wait_for_selector("#misses-note:has-text('none yet')")
    assert people.get("Zebedee Quux")

    people.upsert(Entry("Xq", id="8"))
    assert people.recognize(clip("umbrella")[1]).status == "no_match"
    press(page, "It means…")
    page.get_by_label("The entry that was meant").fill("xq")
    press(page, "Xq (id 8)")
    page.wait_for_selector("#lessons li:has-text('Waiting')")
    assert [lesson.id for lesson in people.lessons()] == ["8"]
    press(page, "Undo")
    page.wait_for_selector("#message:has-text('undone')")
    assert people.lessons() == []


def test_a_finding_of_the_audit_is_mended_from_its_row(page, people):
    page.set_viewport_size(PHONE)
    view(page, "Audit")
    assert sees(page, "#findings strong:text-is('John Smith and John Smith')")
    press(page, "Edit John Smith (id 5)")
    page.fill("#aliases", "Johnny Smith")
    page.click("#save")
    page.wait_for_selector("#findings .done")
    assert people.get("5").aliases == ("Johnny Smith",)


def test_a_reader_signs_in_speaks_and_adds_only_to_the_page(serve, page, tmp_path):
    token = "t" * 16
    (tmp_path / "tokens").write_text(f"read {token}")
    running = serve(web_port=0, tokens=tmp_path / "tokens")
    page.goto(running.url("/"))
    page.fill("#token", token)
    page.press("#token", "Enter")
    enter(page, "Maria Kowalski")
    assert page.is_hidden("#teach") and page.locator("nav a:visible").all_inner_texts() == ["Try", "Entries", "Audit"]
    page.click("#save")
    page.wait_for_selector("#message:has-text('for this page only')")
    page.hover("#talk")
    page.mouse.down()
    page.wait_for_selector("#talk.listening")
    page.wait_for_timeout(2500)  # the clip's length, and some
    page.mouse.up()
    page.wait_for_selector("#best:text-is('Maria Kowalski')")
    assert running.client(token=token).get("Maria Kowalski") is None


def test_a_spreadsheet_becomes_a_catalogue_and_is_refreshed(serve, page, tmp_path):
    running = serve(folders=[], data=tmp_path / "data", web_port=0)
    page.goto(running.url("/"))
    page.fill("#create-name", "staff")
    press(page, "Create")
    page.wait_for_selector("#pick")
    table = b"Code,Name,Handle,Team\nA1,Ida Marsh,Marshy,Radiology\nA2,Tom Reed,,Estates\nA3,Ann Lee,,Payroll\n"

    def preview(data, columns=()):
        drop(page, ("staff.csv", data))
        for column, role in columns:
            page.get_by_label(f"What {column} holds").select_option(label=role)
            page.get_by_label("Callers may say Team").check()
        page.click("#preview")
        return page.inner_text("#counts:visible").split()

    assert preview(table, [("Code", "Id"), ("Handle", "Other name")])[:2] == ["Added", "3"]
    staff = running.client("staff")
    assert staff.info().entries == 0
    page.click("#apply")
    page.wait_for_selector("#size:text-is('3 entries')")
    assert staff.get("A1") == Entry("Ida Marsh", id="A1", aliases=["Marshy"], fields={"Team": "Radiology"})
    assert staff.info().search_fields == ("Team",)

    page.wait_for_selector("#loaded")
    assert preview(table.replace(b"Estates", b"Surgery"))[:6] == ["Added", "0", "Changed", "1", "Removed", "0"]
    assert (page.inner_text("del"), page.inner_text("ins")) == ("Estates", "Surgery")
    preview(table[: table.index(b"A2")])
    assert page.is_visible("#removal") and page.is_disabled("#apply") and staff.info().entries == 3


def test_a_call_goes_on_until_two_things_agree_and_shows_nothing_private_before(serve, page, tmp_path):
    births = ("1979-09-27", "1983-01-15")
    patients = [Entry("John Smith", id=str(at), fields={"dob": born}) for at, born in enumerate(births)]
    build_catalogue(patients, tmp_path / "clinic", search_fields=["dob"], private_fields=["dob"])
    page.set_viewport_size(PHONE)
    page.goto(serve(folders=[tmp_path / "clinic"], web_port=0).url("/"))
    page.wait_for_selector("#mode-call:checked")
    drop(page, clip("john-smith"))
    assert sees(page, "#best:has-text('dob')") and not any(born in page.content() for born in births)
    find(page, "15th of January 1983")
    assert sees(page, "dd:text-is('1983-01-15')") and page.locator("#turns li").count() == 2
    assert page.locator("#agreement li").all_inner_texts() == ["Name agrees", "Dob agrees"]
    find(page, "john smith")
    page.wait_for_selector("#status.more")
    assert page.locator("#turns li").count() == 1 and not any(born in page.content() for born in births)
