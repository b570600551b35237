import pytest

from tests.samples import fresh_name
from tests.support import import_model, ok, succeeded

expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = "<img src=x onerror=alert(1)>"

BOT = """
frames:
  order:
    slots:
      size: {values: [small, large], ask: "Which size?"}
      count: {type: integer, ask: "How many?"}
"""


def test_extracting_from_a_text(visit, client):
    page = visit(client, "/#/extract", refusals=[422], viewport={"width": 360, "height": 740})
    page.get_by_label("Written on").fill("2025-03-14")
    page.get_by_label("Text", exact=True).fill(
        "🍵 Maria Okafor founded Brightwell Labs in 2016. "
        f"She sold it to Siemens yesterday for €40 million. {MARKUP}"
    )

    def view(name):
        return page.get_by_role("region", name=name)

    expect(view("Values").locator("mark").nth(1)).to_have_text("yesterday2025-03-13")
    expect(view("Coreference").locator("tbody")).to_contain_text("Maria Okafor · She")
    expect(view("Relations").locator("tbody")).to_contain_text("FOUNDED_BY", ignore_case=True)
    expect(view("Events").locator("mark", has_text="sold")).to_contain_text("2025-03-13")
    expect(view("Roles").locator("mark", has_text="sell.01")).to_have_text("soldsell.01")
    expect(view("Matches").locator("tbody")).to_contain_text("buyer Siemens")

    view("Relations").get_by_label("Kind").select_option("open")
    expect(view("Relations").locator("tbody strong").first).to_have_text("founded")
    view("Matches").get_by_label("Pattern").fill("for (")
    expect(view("Matches").get_by_role("alert")).to_contain_text("at character 6")
    expect(page.locator("main img")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_asking_a_collection(visit, client):
    name = fresh_name()
    ok(client.put(f"/v1/collections/{name}", json={}))
    documents = [
        {"id": MARKUP, "text": "🍵 Post it back to us. Refunds are paid within five days."},
        {"id": "hours", "text": "Our shop opens at nine."},
    ]
    ok(client.post(f"/v1/collections/{name}/documents", json={"documents": documents}))
    page = visit(client, f"/#/search/{name}")
    page.get_by_label("Question").fill("When are refunds paid?")
    page.keyboard.press("Enter")
    first = page.get_by_role("region", name="Answers").locator("article").first
    expect(first.locator("strong")).to_have_text(MARKUP)
    expect(first.locator("mark")).to_contain_text("five days")


def test_chatting_until_the_frame_is_full(visit, client):
    name = fresh_name()
    succeeded(client, import_model(client, name, BOT, "frames"))
    page = visit(client, "/#/chat")
    page.get_by_label("Model").select_option(name)
    conversation = page.get_by_role("log")
    for message, reply in [(f"Large please {MARKUP}", MARKUP), ("3 of them", '"count":"3"')]:
        page.get_by_label("Message").fill(message)
        page.keyboard.press("Enter")
        expect(conversation).to_contain_text(reply)
    expect(conversation).to_contain_text('"size":"large"')
    expect(page.locator("main img")).to_have_count(0)

    page.get_by_role("button", name="Start again").click()
    expect(conversation).to_be_empty()
