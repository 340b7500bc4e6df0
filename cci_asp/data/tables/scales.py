"""The wordings of common answer scales, and of answers that decline to answer."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator


def _two_sided(against: str, towards: str, middle: str = "") -> str:
    """Build a scale such as agreement's from its two poles."""
    degrees = (
        "completely {0}|totally {0}|entirely {0}|fully {0}|{0} completely|very strongly {0}"
        "|extremely {0}",
        "strongly {0}|{0} strongly|very {0}|highly {0}|definitely {0}|{0} a lot",
        "{0}|mostly {0}",
        "moderately {0}|{0} moderately|quite {0}",
        "somewhat {0}|{0} somewhat|fairly {0}|rather {0}|tend to {0}|partly {0}|partially {0}",
        "slightly {0}|{0} slightly|{0} a little|a little {0}|mildly {0}",
    )
    pairs = ((against, towards), (towards, against))
    neither = [f"neither {a} {word} {b}" for a, b in pairs for word in ("nor", "or")]
    centre = "|".join([*neither, "neutral|neither|undecided|uncertain|unsure|not sure", middle])
    below = [degree.format(against) for degree in degrees]
    above = [degree.format(towards) for degree in reversed(degrees)]
    return " < ".join([*below, centre, *above])


def _one_sided(quality: str) -> str:
    """Build a scale that runs from none of a quality to the most."""
    degrees = (
        "not at all {0}|not {0} at all < not {0} < not very {0}|not so {0}|not too {0} "
        "< slightly {0}|a little {0}|a little bit {0} < somewhat {0} < moderately {0}|fairly {0} "
        "< quite {0}|{0} < very {0} < extremely {0}"
    )
    return degrees.format(quality)


# "|" joins wordings that have no agreed order among them. A column that has two of those, or any
# answer that its scale lacks, has no known order.
_WORDINGS = (
    _two_sided("disagree", "agree", "no opinion"),
    _two_sided("dissatisfied", "satisfied"),
    _two_sided("unsatisfied", "satisfied"),
    _two_sided("unlikely", "likely"),
    _two_sided("unimportant", "important"),
    _two_sided("oppose", "support"),
    *map(_one_sided, ("", "important", "satisfied", "likely", "confident", "useful", "concerned")),
    "never < almost never|hardly ever|very rarely|very seldom < rarely|seldom|infrequently "
    "|not often < occasionally|once in a while < sometimes < about half the time|half the time "
    "< fairly often|quite often < often|frequently "
    "< very often|very frequently|usually|most of the time < almost always|nearly always "
    "< always|all the time|all of the time|every time",
    "none of the time < a little of the time|rarely < some of the time < a good bit of the time "
    "< most of the time < all of the time",
    "not at all < several days < more than half the days|over half the days < nearly every day",
    "never < less than once a year < once a year|yearly < a few times a year|several times a year "
    "< less than monthly|less than once a month|monthly or less < monthly|once a month "
    "< a few times a month|several times a month|2 4 times a month|2 3 times a month "
    "< less than once a week < weekly|once a week "
    "< a few times a week|several times a week|2 3 times a week "
    "< 4 6 times a week|4 or more times a week|almost daily|almost every day "
    "< daily|every day|once a day|daily or almost daily < several times a day",
    "not at all < very little < a little|a little bit|slightly < somewhat "
    "< moderately|a moderate amount < quite a bit|quite a lot < a lot|very much "
    "< extremely|a great deal",
    "terrible < very poor|very bad < poor|bad < below average < fair|average < above average "
    "< good < very good < excellent",
    "stimme überhaupt nicht zu|stimme gar nicht zu < stimme nicht zu < stimme eher nicht zu "
    "< teils teils|weder noch|neutral < stimme eher zu < stimme zu "
    "< stimme voll zu|stimme voll und ganz zu|stimme völlig zu",
    "trifft überhaupt nicht zu|trifft gar nicht zu < trifft nicht zu < trifft eher nicht zu "
    "< teils teils|weder noch|neutral < trifft eher zu < trifft zu "
    "< trifft voll zu|trifft voll und ganz zu|trifft völlig zu",
    "nie|niemals < fast nie|sehr selten < selten < gelegentlich|manchmal < oft|häufig "
    "< sehr oft|sehr häufig|meistens < fast immer < immer",
)

_DECLINING = re.compile(
    r"(i )?(do not|don t|dont) know( not sure)?|dk|not applicable|does not apply|n a"
    r"|(i )?(d |would )?(prefer|rather) not (to )?(say|answer|respond|disclose)"
    r"|refused?( to answer)?|declined?( to answer)?|no (answer|response)|not answered|missing"
    r"|skipped|weiss nicht|keine angabe"
)


def wording(answer: str) -> str:
    """Reduce an answer to its words, without case or punctuation.

    >>> wording("Neither agree, nor Disagree.")
    'neither agree nor disagree'
    """
    return " ".join(re.findall(r"\w+", unicodedata.normalize("NFKC", answer).casefold()))


def declines(answer: str) -> bool:
    """Tell whether an answer is one like "Don't know", which has no place on any scale."""
    return bool(_DECLINING.fullmatch(wording(answer)))


def _ranks(scale: str) -> Iterator[tuple[str, int]]:
    for rank, level in enumerate(scale.split("<")):
        yield from ((wording(answer), rank) for answer in level.split("|") if answer.strip())


SCALES = tuple(dict(_ranks(scale)) for scale in _WORDINGS)
"""For each scale, the rank of every wording that belongs to it."""
