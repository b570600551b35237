import csv
import io
import subprocess
from contextlib import closing
from xml.etree import ElementTree

import pytest

from app.services.admin.keys import Scope, create_key
from app.services.backend import Backend
from tests.samples import THINGS, fresh_name, reviews, train_reviews
from tests.support import ok, serve_in_thread, upload

expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = "<img src=x onerror=alert(1)><b>'bold'</b>"


def spreadsheet(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return {"name": "rows.csv", "mimeType": "text/csv", "buffer": text.getvalue().encode()}


def settle(page):
    expect(page.locator("h1")).to_be_visible()
    expect(page.locator("[aria-busy=true]")).to_have_count(0)


def assert_no_markup(page):
    expect(page.locator("main img, main b")).to_have_count(0)


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


@pytest.mark.parametrize(
    "address",
    ["/", "/#/search", "/#/models", "/#/models/en-parser", "/#/train", "/#/label", "/docs"],
)
def test_every_page_loads_and_fits_a_phone(visit, client, address):
    page = visit(client, address, viewport={"width": 360, "height": 740}, color_scheme="dark")
    settle(page)
    expect(page.get_by_role("alert")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_analysing_a_text(visit, client):
    page = visit(client, "/")
    text = f"🍵 I love Paris, and I beleive it. {MARKUP}"
    page.get_by_label("Text", exact=True).fill(text)

    expect(page.get_by_label("Entities").locator("mark").first).to_have_text("ParisLOC")
    expect(page.get_by_label("Spelling").locator("mark").first).to_contain_text("beleive→ believe")
    sentiment = page.get_by_label("Sentiment")
    expect(sentiment.locator(".text")).to_have_text(text)
    sentiment.get_by_label("Compare with").select_option("en-sentiment@1")
    expect(sentiment.locator("h3")).to_have_count(2)
    settle(page)
    assert_no_markup(page)

    for name in ("Dependencies", "Constituents"):
        with page.expect_download() as saved:
            page.get_by_role("region", name=name).get_by_text("Save SVG").first.click()
        assert "Paris" in ElementTree.parse(saved.value.path()).getroot().itertext()

    press(sentiment, "Copy as curl")
    command = sentiment.locator("pre").inner_text().replace("curl", "curl --noproxy '*'", 1)
    assert b'"evidence"' in subprocess.run(command, shell=True, capture_output=True).stdout
    press(sentiment, "Copy as Python")
    expect(sentiment.locator("pre")).to_contain_text('"explain": True')

    page.get_by_label("Text", exact=True).fill("")
    expect(sentiment).to_contain_text("Type some text")


def test_searching_a_file(visit, client):
    page, name = visit(client, "/#/search"), fresh_name()
    rows = [{"id": MARKUP, "text": f"A puppy barks {MARKUP}"}, {"id": "b", "text": "Taxes rose"}]
    page.get_by_label("Name").fill(name)
    page.get_by_label("File").set_input_files(spreadsheet(rows))
    press(page, "Load")
    page.wait_for_url(f"**/search/{name}/*")
    expect(page.get_by_label("Collection")).to_have_value(name)

    page.get_by_label("Query").fill("dog")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Keyword")).to_contain_text("No hits")
    for mode in ("Hybrid", "Semantic"):
        expect(page.get_by_label(mode).locator("article strong").first).to_have_text(MARKUP)
    assert_no_markup(page)


def test_training_comparing_promoting_and_rolling_back(visit, client):
    name = fresh_name()
    train_reviews(client, name, flipped=True)
    page = visit(client, "/#/train", refusals=[422])
    page.get_by_label("File").set_input_files({**spreadsheet([{"a": 1}]), "buffer": b"\0\1\2"})
    press(page, "Upload")
    expect(page.get_by_role("alert")).to_be_visible()

    rows = [{"text": MARKUP, "label": MARKUP}, *reviews(THINGS)]
    page.get_by_label("File").set_input_files(spreadsheet(rows))
    press(page, "Upload")
    expect(page.get_by_text(f"{MARKUP} × 1")).to_be_visible()
    page.get_by_label("Model name").fill(name)
    page.get_by_label("Algorithm").select_option(label="naive_bayes (classifier)")
    page.get_by_label("Description").fill(MARKUP)
    press(page, "Train")
    unseen = [{"text": f"{MARKUP} again", "label": MARKUP}, *reviews(["table", "mirror"])]
    held_out = upload(client, "labelled", unseen)
    page.get_by_role("link", name=f"{name}@2").click()

    expect(page.locator("h1 + p")).to_have_text(MARKUP)
    page.get_by_label("Dataset").select_option(held_out)
    press(page, "Evaluate")
    expect(page.get_by_label("Confusion matrix")).to_contain_text(MARKUP)
    assert_no_markup(page)
    press(page, "Promote on this evidence")
    expect(page.get_by_text("default → 2")).to_be_visible()
    press(page, "Roll back default")
    expect(page.get_by_text("default → 1")).to_be_visible()
    assert ok(client.get(f"/v1/models/{name}"))["aliases"] == {"default": 1}


def test_labelling_from_the_keyboard(visit, client):
    page, name = visit(client, "/#/label"), fresh_name()
    page.get_by_label("Name").fill(MARKUP)
    page.get_by_label("Labels").fill("positive, negative")
    page.get_by_label("Texts to label").set_input_files(spreadsheet(reviews()))
    page.get_by_label("Gold set").set_input_files(spreadsheet(reviews(THINGS[4:])))
    press(page, "Start")

    text = page.locator(".document")
    for count, key in enumerate("1212", 1):
        asked = text.inner_text()
        page.keyboard.press(key)
        expect(page.get_by_text(f"{count} texts and 0 words")).to_be_visible()
        expect(text).not_to_have_text(asked)
    expect(page.get_by_role("img", name="learning curve")).to_be_visible()
    expect(page.locator("h1")).to_have_text(MARKUP)

    page.get_by_label("Model name").fill(name)
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name=f"{name}@1")).to_be_visible()


def test_trying_a_call_from_the_reference(visit, client):
    page = visit(client, "/docs")
    page.get_by_text("/v1/similarity", exact=False).first.click()
    press(page, "Send")
    expect(page.locator("pre")).to_contain_text('"model": "en-encoder@1"')


def test_a_key_is_asked_for_when_the_server_needs_one(visit, new_installation):
    settings = new_installation()
    with serve_in_thread(settings) as client, closing(Backend.open(settings)) as backend:
        secret = create_key(backend, "browser", [Scope.USE])
        page = visit(client, "/#/models", refusals=[401])
        for reason, typed in [("needs an API key", "wrong"), ("unknown", secret)]:
            expect(page.get_by_role("dialog")).to_contain_text(reason)
            page.get_by_role("dialog").get_by_label("Key").fill(typed)
            page.keyboard.press("Enter")
        expect(page.get_by_role("link", name="en-parser", exact=True)).to_be_visible()
