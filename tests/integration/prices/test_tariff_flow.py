"""The tariff's steps, under Home Assistant's flow manager and a flow that has no others."""

import json

from homeassistant.data_entry_flow import InvalidData
from homeassistant.helpers import entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    MockModule,
    mock_config_flow,
    mock_integration,
    mock_platform,
)

from custom_components.heat_horizon.engine.billing.settings import build_tariff
from custom_components.heat_horizon.flows.tariff import TariffSteps
from tests.integration.fakes.nordpool import FakeNordPool
from tests.integration.fakes.tibber import FakeTibber

from .common import (
    MORNING,
    SENSOR,
    epoch,
    now,
    refreshed_feed,
    set_energidataservice,
    set_entsoe,
    set_hacs_nordpool,
)

DOMAIN = "tariff_host"
STEPS = [{"from_kw": 5, "fee": 400}, {"from_kw": 0, "fee": 200}]


class Host(TariffSteps):
    async def async_step_user(self, user_input):
        self.sensor = user_input["price_sensor"]
        return await self.async_start_tariff(self.sensor, None)

    async def async_step_reconfigure(self, user_input):
        self.sensor = user_input["price_sensor"]
        previous = self._get_reconfigure_entry().data["tariff"]
        return await self.async_start_tariff(self.sensor, previous)

    async def async_tariff_done(self, tariff):
        return self.async_abort(
            reason="done", description_placeholders={"tariff": json.dumps(tariff)}
        )


class Walk:
    def __init__(self, hass):
        self.hass = hass

    async def start(self, sensor=SENSOR, previous=None, previous_sensor=SENSOR):
        context = {"source": "user"}
        if previous:
            data = {"price_sensor": previous_sensor, "tariff": previous}
            entry = MockConfigEntry(domain=DOMAIN, data=data)
            entry.add_to_hass(self.hass)
            context = {"source": "reconfigure", "entry_id": entry.entry_id}
        self.result = await self.hass.config_entries.flow.async_init(
            DOMAIN, context=context, data={"price_sensor": sensor}
        )

    async def submit(self, **changes):
        """Send the form as the frontend does: with what was filled in, less what is emptied."""
        values = merged(prefilled(self.result["data_schema"]), changes)
        await self._send(values)
        return self.result.get("errors")

    async def choose(self, step):
        await self._send({"next_step_id": step})

    async def confirm(self):
        await self.choose("tariff_confirm")
        return json.loads(self.shown["tariff"])

    @property
    def shown(self):
        return self.result["description_placeholders"]

    @property
    def filled_in(self):
        return prefilled(self.result["data_schema"])

    async def _send(self, values):
        flow = self.hass.config_entries.flow
        self.result = await flow.async_configure(self.result["flow_id"], values)


def prefilled(schema):
    values = {}
    for key, field in schema.schema.items():
        if key == "more":
            values["more"] = prefilled(field.schema)
        elif callable(key.default):
            values[str(key)] = key.default()
        else:
            values[str(key)] = (key.description or {}).get("suggested_value")
    return values


def merged(values, changes):
    return {
        key: merged(values[key], changes.get(key, {})) if key == "more" else value
        for key, value in (values | changes).items()
        if value is not None
    }


@pytest.fixture
def walk(hass, freezer):
    freezer.move_to(MORNING)
    set_hacs_nordpool(hass, lambda _: 1.25)
    mock_integration(hass, MockModule(DOMAIN))
    mock_platform(hass, f"{DOMAIN}.config_flow", None)
    with mock_config_flow(DOMAIN, Host):
        yield Walk(hass)


async def test_a_preset_takes_one_form_and_shows_the_price_in_parts(hass, aioclient_mock, walk):
    async with FakeNordPool(hass, aioclient_mock, price=lambda _: 1.0) as nordpool:
        await walk.start(nordpool.entity_id)
        await walk.submit(markup=5)
    assert walk.shown == {
        "energy": "100.00",
        "vat": "25.00",
        "markup": "5.00",
        "grid": "36.24",
        "tax": "10.16",
        "subsidy": "-25.88",
        "total": "150.53",
        "price": "1.51",
        "unit": "øre/kWh",
        "currency": "NOK",
        "peak_fee": "≥ 0 kW: 150 NOK · ≥ 2 kW: 250 NOK · ≥ 5 kW: 420 NOK · ≥ 10 kW: 585 NOK · …",
        "preset": "Elvia, 2026-07-01",
    }


async def test_an_operator_that_cannot_be_guessed_must_be_chosen(hass, aioclient_mock, walk):
    async with FakeNordPool(hass, aioclient_mock, price=lambda _: 1.0, area="NO2") as nordpool:
        await walk.start(nordpool.entity_id)
        with pytest.raises(InvalidData):
            await walk.submit()
        await walk.submit(operator="other")
        await walk.submit()
        assert (walk.shown["peak_fee"], walk.shown["preset"]) == ("0 NOK", "")
        await walk.choose("tariff")
    assert walk.filled_in["operator"] == "other"


async def test_the_feed_gives_the_price_that_the_summary_showed(hass, walk):
    await walk.start()
    await walk.submit(markup=4.9, operator="bkk")
    total = float(walk.shown["total"])
    feed = await refreshed_feed(hass, **await walk.confirm())
    assert 100 * feed.parts(now(), 0).total == pytest.approx(total, abs=0.005)


async def test_tibber_suggests_its_grid_company_and_gets_no_second_vat(hass, aioclient_mock, walk):
    tibber = FakeTibber(hass, aioclient_mock, price=lambda _: 0.75)
    tibber.grid_company = "Tensio TN AS"
    async with tibber:
        await walk.start(tibber.entity_id)
        await walk.submit()
    assert (walk.shown["energy"], walk.shown["vat"]) == ("60.00", "15.00")
    assert (await walk.confirm())["operator"] == "tensio_tn"


@pytest.mark.parametrize(("tail", "includes"), [("025", "vat"), ("0", "spot")])
async def test_vat_in_hacs_nordpool_is_guessed(hass, walk, tail, includes):
    unique_id = f"nordpool_kwh_no1_nok_3_10_{tail}"
    sensor = er.async_get(hass).async_get_or_create("sensor", "nordpool", unique_id).entity_id
    set_hacs_nordpool(hass, entity_id=sensor)
    await walk.start(sensor)
    assert walk.filled_in["sensor_includes"] == includes


@pytest.mark.parametrize(
    ("place", "currency", "vat"),
    [
        ({"country": "NO", "latitude": 69.6}, "NOK", 0),
        ({"country": "SE", "latitude": 67.9}, "SEK", 25),
        ({"country": "FI"}, "EUR", 25.5),
        ({"country": "JP", "currency": "JPY"}, "JPY", 0),
    ],
)
async def test_vat_and_currency_start_from_the_place(hass, walk, place, currency, vat):
    await hass.config.async_update(**place)
    await walk.start(None)
    assert (walk.shown["currency"], walk.filled_in["vat_percent"]) == (currency, vat)


async def test_the_sensor_tells_the_country_when_home_assistant_does_not(hass, walk):
    await hass.config.async_update(country=None, currency="EUR")
    await walk.start()
    await walk.submit()
    assert (await walk.confirm()).items() >= {"country": "NO", "currency": "NOK"}.items()


async def test_a_sensor_in_euros_needs_a_believable_exchange_rate(hass, walk):
    set_entsoe(hass, lambda _: 0.05)
    await walk.start()
    assert walk.filled_in["exchange_rate"] is None
    errors = await walk.submit(exchange_rate=0.087, operator="elvia")
    assert errors == {"exchange_rate": "exchange_rate_implausible"}
    await walk.submit(exchange_rate=11.5)
    feed = await refreshed_feed(hass, **await walk.confirm())
    assert feed.market.at(now()) == pytest.approx(0.575)


async def test_a_fixed_price_needs_no_sensor(walk):
    await walk.start(None)
    await walk.submit(fixed_price=50, operator="elvia")
    assert walk.shown["total"] == "96.40"


@pytest.mark.parametrize(
    ("sensor", "values", "errors"),
    [
        (SENSOR, {"markup": 0.05}, {"markup": "amount_too_small"}),
        (SENSOR, {"markup": 490}, {"markup": "amount_too_large"}),
        (SENSOR, {"vat_percent": 0.25}, {"vat_percent": "not_a_percentage"}),
        (None, {"fixed_price": 0, "operator": "other"}, {"fixed_price": "amount_too_small"}),
        (None, {"fixed_price": 1.2, "operator": "other"}, {"fixed_price": "amount_too_small"}),
        (
            SENSOR,
            {"sensor_includes": "everything", "contract": "norgespris"},
            {"contract": "norgespris_needs_spot"},
        ),
    ],
)
async def test_a_mistake_is_named_and_nothing_typed_is_lost(walk, sensor, values, errors):
    await walk.start(sensor)
    right = walk.filled_in | {"operator": "elvia"} | ({} if sensor else {"fixed_price": 50})
    assert await walk.submit(**values) == errors
    assert walk.filled_in.items() >= values.items()

    await walk.submit(**right)
    assert (await walk.confirm())["operator"] == "elvia"


@pytest.mark.parametrize(
    ("values", "errors"),
    [
        ({"price": 0.35}, {"price": "amount_too_small"}),
        ({"day_price": 40, "more": {"from_hour": 6, "to_hour": 6}}, {"base": "hours_empty"}),
        ({"day_price": 40, "more": {"except_dates": ["24.12"]}}, {"base": "date_invalid"}),
        ({"more": {"periods": [{"price": 0.4}]}}, {"base": "amount_too_small"}),
    ],
)
async def test_mistakes_in_the_grid_fee(walk, values, errors):
    await walk.start()
    await walk.submit(operator="other")
    assert await walk.submit(**values) == errors

    more = {"from_hour": 6, "to_hour": 22, "except_dates": [], "periods": []}
    await walk.submit(price=35, more=more)
    assert (await walk.confirm())["grid"]["price"] == 0.35


@pytest.mark.parametrize(
    ("steps", "error"),
    [
        ([], "steps_not_from_zero"),
        (STEPS[:1], "steps_not_from_zero"),
        ([*STEPS, STEPS[0]], "steps_not_rising"),
        ([*STEPS, {"from_kw": 10, "fee": 300}], "steps_not_rising"),
    ],
)
async def test_mistakes_in_the_steps(walk, steps, error):
    await walk.start()
    await walk.submit(operator="other")
    await walk.submit(peak_kind="stepped")
    assert await walk.submit(steps=steps) == {"steps": error}

    await walk.submit(steps=STEPS)
    assert (await walk.confirm())["peak_fee"]["fees"] == [200, 400]


async def test_a_subsidys_share_is_a_percentage(walk):
    await walk.start()
    await walk.submit()
    await walk.choose("tariff_subsidy")
    assert await walk.submit(share_percent=0.8) == {"share_percent": "not_a_percentage"}

    await walk.submit(share_percent=80)
    assert (await walk.confirm())["subsidy"] == {"share_percent": 80}


async def enter_a_swedish_tariff(hass, walk):
    await hass.config.async_update(country="SE", time_zone="Europe/Stockholm")
    set_hacs_nordpool(hass, lambda _: 1.0, currency="SEK", unit_of_measurement="SEK/kWh")
    await walk.start()
    await walk.submit(markup=6)
    workdays = {"weekdays": ["mon", "tue", "wed", "thu", "fri"], "except_holidays": True}
    rush = {"price": 120, "from_hour": 17, "to_hour": 19, "months": ["12", "1"]}
    more = workdays | {"periods": [rush]}
    await walk.submit(price=20, day_price=60, tax=45, peak_kind="per_kw", more=more)
    await walk.submit(price_per_kw=80, count=2, more=workdays | {"from_hour": 7, "to_hour": 20})
    return await walk.confirm()


async def test_a_tariff_by_hand(hass, walk):
    feed = await refreshed_feed(hass, **await enter_a_swedish_tariff(hass, walk))
    times = [epoch(f"2026-12-15T{hour}:00+01:00") for hour in ("03", "12", "18")]
    assert feed.all_in(0).at(times) == pytest.approx([1.71, 2.11, 2.71])
    fee = feed.tariff.peak_fee_at(now())
    assert (fee.fee(5), fee.count, fee.local_hours) == (400, 2, (7, 20))


async def test_reconfiguring_keeps_every_value(hass, walk):
    stored = await enter_a_swedish_tariff(hass, walk)
    await walk.start(previous=stored)
    await walk.submit()
    await walk.choose("tariff_grid")
    await walk.submit()
    await walk.submit()
    assert await walk.confirm() == stored


async def test_reconfiguring_while_the_sensor_is_away_keeps_what_is_known_of_it(hass, walk):
    set_entsoe(hass)
    await walk.start()
    await walk.submit(sensor_includes="vat", exchange_rate=11.5, operator="bkk")
    stored = await walk.confirm()
    hass.states.async_set(SENSOR, "unavailable")
    await walk.start(previous=stored)
    await walk.submit()
    assert walk.shown["total"] == "–"
    assert await walk.confirm() == stored


async def test_looking_through_a_preset_leaves_it_dated(walk):
    await walk.start()
    await walk.submit(operator="bkk")
    for step, forms in (("tariff_grid", 2), ("tariff_subsidy", 1)):
        await walk.choose(step)
        for _ in range(forms):
            await walk.submit()
    assert not (await walk.confirm()).keys() & {"grid", "tax", "peak_fee", "subsidy"}


async def test_a_presets_figures_can_be_changed(walk):
    await walk.start()
    await walk.submit()
    await walk.choose("tariff_grid")
    await walk.submit(day_price=40, peak_kind="none")
    await walk.choose("tariff_subsidy")
    await walk.submit(threshold=100)
    assert [walk.shown[line] for line in ("grid", "subsidy", "peak_fee")] == [
        "40.00",
        "-22.50",
        "0 NOK",
    ]


async def test_another_operator_replaces_the_figures(walk):
    by_hand = {"currency": "NOK", "country": "NO", "grid": {"price": 0.9}}
    await walk.start(previous=by_hand)
    await walk.submit(operator="bkk")
    assert walk.shown["grid"] == "35.96"


async def test_what_one_sensor_included_is_not_assumed_of_the_next(walk):
    previous = {"currency": "NOK", "country": "NO", "sensor_includes": "everything"}
    await walk.start(previous=previous, previous_sensor="sensor.other")
    assert walk.filled_in["sensor_includes"] == "vat"


async def test_a_sensor_with_everything_is_asked_only_for_the_peak_fee(walk):
    await walk.start()
    await walk.submit(sensor_includes="everything", operator="other")
    assert list(walk.filled_in) == ["peak_kind"]
    await walk.submit()
    assert walk.shown["total"] == "125.00"


async def test_old_presets_are_outdated_until_the_user_has_been_back(walk, freezer):
    freezer.move_to("2040-02-01T12:00Z")
    await walk.start()
    await walk.submit()
    stored = await walk.confirm()
    assert build_tariff(stored, "Europe/Oslo").is_outdated(now())
    await walk.start(previous=stored)
    await walk.submit()
    assert not build_tariff(await walk.confirm(), "Europe/Oslo").is_outdated(now())


async def test_reconfiguring_keeps_a_fixed_price(walk):
    await walk.start(None)
    await walk.submit(fixed_price=50, operator="elvia")
    await walk.start(None, previous=await walk.confirm(), previous_sensor=None)
    assert walk.filled_in["fixed_price"] == 50


async def test_reconfiguring_keeps_the_exchange_rate(hass, walk):
    set_entsoe(hass)
    await walk.start()
    await walk.submit(exchange_rate=11.5, operator="bkk")
    await walk.start(previous=await walk.confirm())
    assert walk.filled_in["exchange_rate"] == 11.5


async def test_entsoe_may_already_convert_what_it_labels_as_euros(hass, walk):
    set_entsoe(hass, lambda _: 0.6)
    await walk.start()
    await walk.submit(sensor_includes="spot", exchange_rate=1, operator="bkk")
    assert walk.shown["energy"] == "60.00"


async def test_another_countrys_figures_are_dropped_although_the_currency_stays(hass, walk):
    await hass.config.async_update(country="FI", currency="EUR")
    estonian = {"currency": "EUR", "country": "EE", "vat_percent": 24, "fixed_price": 0.1}
    await walk.start(None, previous=estonian, previous_sensor=None)
    assert (walk.filled_in["vat_percent"], walk.filled_in["fixed_price"]) == (25.5, None)


async def test_with_no_country_there_are_no_holidays_to_ask_about(hass, walk):
    await hass.config.async_update(country=None, currency="EUR")
    await walk.start(None)
    await walk.submit(fixed_price=10)
    rush = {"price": 9, "from_hour": 17, "to_hour": 19}
    await walk.submit(price=3, day_price=5, more={"periods": [rush]})
    await walk.choose("tariff_grid")
    assert "except_holidays" not in walk.filled_in["more"]

    await walk.submit()
    assert [period["price"] for period in (await walk.confirm())["grid"]["periods"]] == [0.05, 0.09]


@pytest.mark.parametrize(
    ("set_sensor", "attributes", "includes"),
    [
        (set_hacs_nordpool, {"additional_costs_current_hour": 0.05}, "markup"),
        (set_energidataservice, {}, "vat"),
        (set_energidataservice, {"tariffs": {"additional_tariffs": {"tax": 0.1}}}, "everything"),
    ],
)
async def test_a_sensors_extras_are_noticed(hass, walk, set_sensor, attributes, includes):
    set_sensor(hass, **attributes)
    await walk.start()
    assert walk.filled_in["sensor_includes"] == includes
