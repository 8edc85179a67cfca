"""`movement` and a study of several years, through the window."""


def test_a_file_of_moves_goes_to_its_own_sheet(user, public_data):
    user.method("movement")
    user.take(public_data / "growth" / "moves_redking.csv")
    assert "In 63 moves by 63 tagged animals" in user.answer
    assert user.figure_titles[0] == "Map of the moves"
    user.filter("year", "is", "2021")
    assert "118 km" in user.answer
    user.set("position_error_m", 500_000)
    assert "heading" not in user.answer


def test_typing_the_sites_positions_gives_a_log_its_distances(user, tmp_path):
    rows = [f"2024-05-01,Bay,A{n}\n2024-06-01,{'Reef' if n % 2 else 'Bay'},A{n}" for n in range(20)]
    (path := tmp_path / "log.csv").write_text("\n".join(["Date,Site,Tag", *rows]))
    user.method("movement")
    user.take(path)
    assert "50 %" in user.answer
    assert "no position for “Bay” and “Reef”" in user.warnings
    user.show_sheet("Sites")
    user.click_cell(0, 0)
    user.enter("Bay", "", "50", "-4")
    user.click_cell(1, 0)
    user.enter("Reef", "", "50.1", "-4")
    assert "was 5.56 km" in user.answer


def test_catch_that_ignores_soak_leads_on_to_the_index(user, public_data):
    user.method("catch-rate")
    user.take(public_data / "traps" / "lobster_bait_2023.csv")
    assert "Catch does not rise in step with soak" in user.warnings
    user.click(user.window, "Open the catch index")
    user.settle()
    document = user.bench.document
    assert document.method.name == "catch-index"
    assert len(document.project.studies) == 1
    assert "This allows for soak" in user.answer
