"""Tests of the timing and of the page's upkeep."""
from __future__ import annotations

import sys
import tempfile
import unittest
from pathlib import Path

from report import Report, number, with_part
from timing import Command, Failure, Run, interleave, median, run

PAGE = "top\n<!-- a -->\nold\n<!-- end -->\nprose\n<!-- b -->\n<!-- end -->\n"


def shell(line: str, limit: float = 30) -> Command:
    return Command(("sh", "-c", line), limit)


class Timing(unittest.TestCase):
    def test_rounds_are_interleaved(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder) / "log"
            interleave({name: shell(f"printf {name} >> '{log}'") for name in "ab"}, 3)
            rounds = [log.read_text()[start:start + 2] for start in (0, 2, 4)]
            self.assertEqual("".join(rounds), log.read_text())
            self.assertEqual(set(rounds), {"ab", "ba"})

    def test_a_wrong_exit_code_is_a_failure(self) -> None:
        with self.assertRaisesRegex(Failure, "ended with 2: oops"):
            run(shell("echo oops >&2; exit 2"))

    def test_a_run_that_is_stopped_meets_no_target(self) -> None:
        stopped = run(shell("exec sleep 60", limit=0.01))
        report = Report()
        report.target("time", stopped.seconds, "<", 1, " s", stopped)
        self.assertEqual(report.targets[0].line().split(), "MISSED no answer in time < 1 s time".split())

    def test_peak_memory_is_in_bytes(self) -> None:
        peak = run(Command((sys.executable, "-c", "b'x' * (64 << 20)"))).peak_bytes
        self.assertTrue(64 << 20 <= peak < 128 << 20, peak)

    def test_the_end_of_a_long_output_is_kept(self) -> None:
        self.assertTrue(run(shell("seq 100000")).output.endswith("\n100000\n"))

    def test_median(self) -> None:
        middle = median([Run(seconds, peak, 0, "", True) for seconds, peak in ((9, 2), (1, 1), (4, 7))])
        self.assertEqual((middle.seconds, middle.peak_bytes), (4, 2))


class Page(unittest.TestCase):
    def test_a_section_replaces_only_its_own_figures(self) -> None:
        self.assertEqual(with_part(PAGE, "a", "new"), PAGE.replace("old\n", "\nnew\n\n"))
        self.assertEqual(with_part(PAGE, "c", "new"), PAGE)

    def test_a_part_with_no_end_is_a_failure(self) -> None:
        with self.assertRaises(Failure):
            with_part("<!-- a -->\nprose\n", "a", "new")

    def test_numbers_have_three_digits(self) -> None:
        self.assertEqual([number(value) for value in (0, 0.012345, -0.5, 1.704, 12345.6)],
                         ["0", "0.0123", "-0.500", "1.70", "12,346"])


if __name__ == "__main__":
    unittest.main()
