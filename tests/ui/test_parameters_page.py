"""The Parameters page."""


def test_a_reduction_opens_with_its_targets(visitor):
    visitor.visit("parameters").press("Generate")
    assert "meets every target" in visitor.visit("targets").press("Find a schedule").text


def test_the_time_is_measured_on_request(visitor):
    visitor.upload("job,count,A,B\nx,3,2,1\ny,1,1,3").visit("parameters", "More jobs")
    assert not visitor.app.table
    cells = visitor.press("Measure").app.table[0].value.set_index("Solver")
    assert cells.loc["dp"].tolist()[1:] == ["refused"] * 2
    assert all(cell.endswith(" s") for cell in cells.loc["deadline"])


def test_fine_values_can_be_rounded(visitor):
    rows = "".join(f"\nj{job},{1001 + 37 * job},{2003 - 41 * job}" for job in range(32))
    visitor.upload(f"job,A,B{rows}").visit("parameters", "Regimes")
    assert "'deadline' would be quick" in visitor.text
    visitor.press("Round the values")
    assert visitor.work.instance.values[:, 0].tolist() == [1000, 2000]
    assert "would be quick" not in visitor.text


def test_the_steps_of_the_solve_are_shown(visitor):
    visitor.visit("parameters", "How it was solved")
    assert "'auto' took" in visitor.text
    assert len(visitor.app.get("plotly_chart")) == 1
    assert "search subsets" in visitor.app.table[0].value["Step"].tolist()
    visitor.work.configure(solver="dp", ties="total")
    assert "The 'dp' solver does not work in steps" in visitor.settle().text
    assert not visitor.app.get("plotly_chart") and not visitor.app.table
