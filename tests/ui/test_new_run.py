from kmva_tui.problem.question import Question
from kmva_tui.ui.app import KmvaApp
from kmva_tui.ui.settings import RunSettings
from tests.conftest import plugin_doing
from tests.ui.driving import choose, driven, shows, type_into

TOWNS = "from,to,km,minutes\nAachen,Bonn,90,60\nBonn,Celle,300,200\nAachen,Celle,420,230\n"


async def test_enter_starts_the_bundled_network_even_before_it_is_read(store):
    async with KmvaApp(store.path, RunSettings.starting_with()).run_test() as pilot:
        await pilot.press("enter", "enter")
        await shows(
            pilot, "Closing these 3 links takes the route from 5.1 min to 10 min (+101%), proven optimal."
        )
    assert [run.status for run in store.runs()] == ["finished"]


async def test_a_source_without_a_target_is_kept_for_the_nearest_of_some_groups(store, tmp_path):
    (tmp_path / "towns.csv").write_text("from,to,km,road\nA,B,1,Main\nB,C,2,Main\nB,D,5,Side\nB,C,9,\n")
    question = Question(source="B", nearest=("C", "D"), group="road", k=1)
    async with driven(store, RunSettings.starting_with("towns.csv", question=question)) as pilot:
        await shows(pilot, "4 nodes")
        await pilot.press("enter")
        await shows(
            pilot, "this group takes the route from 2 km to 5 km", "B → the nearest of C, D", "Contribution"
        )
        await pilot.press("x")
        await shows(pilot, "Run 2 · finished", "protecting road=Main")


async def test_parameters_come_from_the_plugin_and_validate_in_place(store):
    async with driven(store) as pilot:
        await choose(pilot, "algorithm", "ssga")
        await shows(pilot, "steady-state", "crossover_rate 0.9", "replacement worst")
        await type_into(pilot, "ParameterForm Line", "7")
        await shows(pilot, "crossover_rate 7 ✗ should be less than or equal to 1")
        await pilot.press("enter")
        await shows(pilot, "✗ ssga: crossover_rate")
        assert store.runs() == []
        await type_into(pilot, "ParameterForm Line", "0.5")
        await pilot.press("enter")
        await shows(pilot, "finished · ssga")
    assert store.run(1).request.method.parameters["crossover_rate"] == 0.5


async def test_a_browsed_file_is_corrected_and_its_nodes_are_completed(store, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "towns.csv").write_text(TOWNS)
    async with driven(store) as pilot:
        await pilot.press("o")
        await shows(pilot, "Recent and bundled", "spagrid4 stand-in", "data/")
        await pilot.press("right", "enter")
        await shows(pilot, "towns.csv")
        await pilot.press("enter")
        await shows(pilot, "km", "minutes", "--weight", "▼ How the file is read")
        await type_into(pilot, "#weight", "minutes")
        await type_into(pilot, "#k", "1")
        await shows(pilot, "3 nodes, 3 arcs", "lengths from minutes")
        await type_into(pilot, "#source", "Aa")
        await shows(pilot, "Source Aachen")
        await pilot.press("right")
        await type_into(pilot, "#target", "Celle")
        await pilot.press("enter")
        await shows(pilot, "from 3 h 50 min to 4 h 20 min")
        await pilot.press("n", "i")
        await shows(pilot, "How the file was read", "Parallel arcs")
        await pilot.press("escape", "o")
        await shows(pilot, "towns.csv recent")


async def test_another_network_gets_its_own_ends_and_bad_input_keeps_the_form(store):
    async with driven(store, size=(160, 50)) as pilot:
        await type_into(pilot, "#location", "spagrid3")
        await pilot.press("enter")
        await shows(pilot, "Source 661", "Target 660", "Far-apart ends")
        await type_into(pilot, "#k", "many")
        await pilot.press("enter")
        await shows(pilot, "✗ k = 'many'", "Network spagrid3")
    assert store.runs() == []


async def test_the_planners_options_reach_the_run(store):
    async with driven(store, RunSettings.starting_with("small9").asking(protect=("1",))) as pilot:
        for name, text in {"protect": "1,2", "delay": "4", "cost": "length", "budget": "15"}.items():
            await type_into(pilot, f"#{name}", text)
        pilot.app.screen.query_one("#two_way").focus()
        await pilot.press("space", "escape", "enter")
        await shows(pilot, "finished", "budget 15 of length, two-way, delay 4, protecting 1, 2")


async def test_plugins_help_and_the_palette(store, install):
    install("broken", "raise ImportError('no [b]cplex[/b] here')")
    async with driven(store) as pilot:
        await pilot.press("p")
        await shows(pilot, "broken pack_broken 1.0 NOT USABLE", "no [b]cplex[/b] here")
        await pilot.press("down")
        await shows(pilot, "torus", "crossover_rate")
        await pilot.press("question_mark")
        await shows(pilot, "q Leave; runs go on", "kmva plugins new NAME")
        await pilot.press("escape", "colon", *"history")
        await shows(pilot, "Browse past and present runs", without="Set up a new run")
        await pilot.press("enter")
        await shows(pilot, "No runs yet")


async def test_a_refused_history_closes_the_app_with_its_cause(history):
    history.write_text("not a database" * 50)
    app = KmvaApp(history, RunSettings.starting_with())
    await app.run_async(headless=True)
    assert "isn't a kmva history" in str(app.failure)


async def test_a_plugin_installed_while_the_app_is_open_can_be_run(store, install):
    async with driven(store) as pilot:
        install("late", plugin_doing("search.evaluate(search.route()[:1])"))
        await pilot.press("p")
        await shows(pilot, "late pack_late 1.0 ready")
        await pilot.press("escape")
        await choose(pilot, "algorithm", "late")
        await pilot.press("enter")
        await shows(pilot, "finished · late")
