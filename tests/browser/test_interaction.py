from playwright.sync_api import expect
import pytest

from .payloads import at, house, room

ROOM = {"entity_id": "climate.living_room_optimiser"}


@pytest.mark.parametrize(
    ("state", "button", "action", "data"),
    [
        ({}, "Too cold", "heat_horizon.feedback", ROOM | {"feeling": "too_cold"}),
        ({}, "Too warm", "heat_horizon.feedback", ROOM | {"feeling": "too_warm"}),
        ({}, "Boost", "climate.set_preset_mode", ROOM | {"preset_mode": "boost"}),
        ({"preset": "boost"}, "Boost", "climate.set_preset_mode", ROOM | {"preset_mode": "none"}),
        ({"hold": {"kind": "override", "until": at(1)}}, "Resume", "heat_horizon.resume", ROOM),
        (
            {},
            "Observe",
            "select.select_option",
            {"entity_id": "select.heat_horizon_mode", "option": "observe"},
        ),
    ],
)
def test_each_button_calls_its_action_by_keyboard(stage, state, button, action, data):
    card = stage.show(house(rooms=[room(**state)]))
    card.get_by_role("button", name=button).press("Enter")
    assert stage.calls == [[action, data]]


def test_a_double_click_gives_feedback_once(stage):
    button = stage.show(house()).get_by_role("button", name="Too cold")
    button.evaluate("button => { button.click(); button.click(); }")
    assert len(stage.calls) == 1


def test_tab_reaches_every_control_in_order(stage):
    card = stage.show(house())
    card.get_by_role("button", name="Off").focus()
    for name in ("Observe", "Control", "Living room", "Too cold", "Too warm", "Boost"):
        stage.page.keyboard.press("Tab")
        expect(card.get_by_role("button", name=name)).to_be_focused()
    stage.page.keyboard.press("Tab")
    expect(card.get_by_role("slider")).to_be_focused()


def test_focus_survives_an_update(stage):
    card = stage.show(house())
    card.get_by_role("button", name="Too warm").focus()
    stage.send(house(faults=["no_weather"], rooms=[room(temperature=19, faults=["near_frost"])]))
    expect(card.locator(".room .value")).to_have_text("19.0 °C")
    expect(card.get_by_role("button", name="Too warm")).to_be_focused()


@pytest.mark.parametrize(
    ("keys", "time"),
    [
        (["ArrowRight"], "Tue 14:15"),
        (["PageUp", "ArrowLeft"], "Tue 16:45"),
        (["Home", "ArrowLeft"], "Tue 02:00"),
        (["End", "ArrowRight"], "Thu 01:45"),
    ],
)
def test_keys_move_the_cursor_along_the_axis(stage, keys, time):
    slider = stage.show(house()).get_by_role("slider")
    for key in keys:
        slider.press(key)
    expect(slider.locator(".cursor")).to_have_text(time)


def test_a_screen_reader_hears_every_plot_at_the_cursor(stage):
    slider = stage.show(house()).get_by_role("slider")
    slider.press("PageUp")
    assert slider.get_attribute("aria-valuetext").replace("\xa0", " ") == (
        "Tue 17:00. Living room: 22.6 °C, Likely 22.4–22.8 °C, Target 21 °C, Pump off. "
        "Price: kr 3.10/kWh, Outdoors -4.0 °C. "
        "Energy each hour: 1.4 kWh, Heat pumps 0.4 kWh, Allowance 5 kWh"
    )


def test_the_pointer_reads_every_plot_at_one_time(stage):
    card = stage.show(house())
    plot = card.locator(".price .plot")
    plot.hover(position={"x": plot.bounding_box()["width"] * 39.1 / 48, "y": 10})
    expect(card.locator(".flag b")).to_have_text(["22.6 °C", "kr 3.10/kWh", "1.4 kWh"])
    expect(card.locator(".price .flag")).to_contain_text("Estimated")
    card.locator(".headline").hover()
    expect(card.locator(".flag")).to_have_count(0)


def test_a_tap_reads_the_plots(stage):
    card = stage.show(house())
    card.locator(".price .plot").tap()
    expect(card.locator(".flag")).to_have_count(3)


def test_a_reload_does_not_blank_the_card_but_a_removal_does(stage):
    card = stage.show(house())
    text_at_once = card.evaluate("card => (stage.send(null), card.shadowRoot.textContent)")
    assert "Living room" in text_at_once
    expect(card.locator(".status")).to_have_text("Not set up")


def test_it_keeps_trying_after_a_restart_until_the_integration_has_loaded(stage):
    card = stage.show(house())
    stage.page.evaluate("stage.isRefusing = true; stage.reconnect(); stage.isRefusing = false")
    stage.page.wait_for_function("stage.subscribers.size === 1")
    stage.send(house(rooms=[room("Attic")]))
    expect(card.locator(".room .name")).to_have_text("Attic")


def test_a_removed_card_stops_listening(stage):
    card = stage.show(house())
    assert stage.page.evaluate("stage.subscribers.size") == 1
    card.evaluate("card => card.remove()")
    assert stage.page.evaluate("stage.subscribers.size") == 0
