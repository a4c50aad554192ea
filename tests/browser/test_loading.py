import re
import shutil

from playwright.sync_api import expect

from custom_components.heat_horizon.frontend import CARD_DIRECTORY, ENTRY_MODULE, fingerprint

APP = "**/frontend_latest/app.*.js"


def test_an_edit_to_any_module_changes_the_fingerprint(tmp_path):
    card = shutil.copytree(CARD_DIRECTORY, tmp_path / "card")
    seen = {fingerprint(card)}
    modules = list(card.rglob("*.js"))
    for module in modules:
        module.write_bytes(module.read_bytes() + b"\n")
        seen.add(fingerprint(card))
    assert len(seen) == len(modules) + 1


def test_the_card_works_when_it_loads_before_the_frontend(visit):
    page, held = visit.page, []
    folder = re.search(rf'"([^"]+)/{ENTRY_MODULE}"', page.request.get("/").text())[1]
    assert folder.endswith(fingerprint(CARD_DIRECTORY))

    def hold(route):
        held.append(route)

    page.route(APP, hold)
    with page.expect_request(APP):
        page.reload(wait_until="commit")
    # The entry is not awaited, as it waits for the frontend. Fetching a module twice over gives one
    # that did not wait the time to define the card.
    page.evaluate(
        """async ([entry, other]) => {
            import(entry);
            for (const again of [1, 2]) await import(`${other}?${again}`);
        }""",
        [f"{folder}/{ENTRY_MODULE}", f"{folder}/views/house.js"],
    )
    assert held
    for route in held:
        route.continue_()
    page.unroute(APP)

    expect(visit.card.locator("path.forecast").first).to_be_visible()
