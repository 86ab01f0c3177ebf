"""Common given names. They only decide whether to ask, and never who the people are."""

from collections.abc import Sequence

from mms.reading.words import folded

_NAMES = frozenset(
    """
    aaron adam ahmed aisha alan alex alexander ali alice amanda amit amy ana andrea andrew angela ann anna anne anthony
    antonio ashley barbara ben benjamin beth bob brandon brian bryan carlos carol catherine charles charlie chen chloe
    chris christian christopher claire dan daniel dave david diana diego elena elizabeth ella emily emma eric ethan eva
    eve fatima felix francesco frank gabriel george giulia grace hannah hans harry helen henry ian isabel ivan jack
    jacob james jamie jane jason javier jean jeff jennifer jessica jim joe john jonas jonathan jordan jorge jose joseph
    josh joshua juan julia julie justin karen kate katie kevin kim kyle lars laura lauren lea leo li liam linda lisa
    lucas lucy luis lukas luke marco maria marie mark marta martin mary matt matthew maya megan mia michael michelle
    miguel mike mohamed mohammed muhammad natalie nathan nicholas nick nicole nina noah olga oliver olivia omar pablo
    patrick paul pedro peter pierre priya rachel rahul raj rebecca richard robert ryan sam samantha samuel sara sarah
    scott sean shawn simon sofia sophia sophie stefan stephanie stephen steve steven susan taylor thomas tim tom tyler
    victor victoria wei william yuki zoe
    """.split()  # noqa: SIM905
)


def share_of_given_names(labels: Sequence[str]) -> float:
    return sum(not _NAMES.isdisjoint(folded(label[:60]).replace(",", " ").split()) for label in labels) / max(
        len(labels), 1
    )
