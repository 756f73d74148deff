from matplotlib.figure import Figure

from reach_assess.output.plots.wording import worded
from reach_assess.translation.spoken import speaking


def test_labels_and_shared_ticks_turn_dutch_once():
    figure = Figure()
    upper, lower = figure.subplots(2, sharex=True)
    lower.set(xlabel="Water level (m)", xticks=[0.5, 1.5])
    upper.set_yticks([1000], ["1,000"])
    with speaking("nl"):
        worded(figure).draw_without_rendering()
    assert lower.get_xlabel() == "Waterstand (m)"
    assert [label.get_text() for label in lower.get_xticklabels()] == ["0,5", "1,5"]
    assert [label.get_text() for label in upper.get_yticklabels()] == ["1.000"]
