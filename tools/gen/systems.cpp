// Games and protocols that run for ever.
#include "families.hpp"

namespace stcsp::gen {
namespace {

void write_filter_process(std::ostream& out, int self, int processes) {
  const std::string phase = indexed("phase", self);
  const std::string level = indexed("level", self);
  const auto when = [&](int step) { return equals("run", self) + " and " + equals(phase, step); };
  const auto go = [&](const std::string& new_phase, const std::string& new_level) {
    return " -> " + becomes(phase, new_phase) + " and " + becomes(level, new_level) + ";\n";
  };
  const std::string rival = join(processes - 1, " or ", [&](int other) {
    return indexed("level", other < self ? other : other + 1) + " ge " + level;
  });
  const std::string last = join(processes - 1, " or ", [&](int below) {
    return equals(level, below + 1) + " and " + equals(indexed("victim", below + 1), self);
  });
  const std::string must_wait = "(" + rival + ") and (" + last + ")";
  const std::string passed = "(if " + equals(level, processes - 1) + " then 3 else 0)";
  out << "run ne " << self << go(phase, level) << when(0) << go("1", level + " + 1") << when(1) << go("2", level)
      << when(2) << go("(if " + must_wait + " then 2 else " + passed + ")", level) << when(3) << go("0", "0");
}

}  // namespace

void write_invaders(std::ostream& out, int digits, int slots, bool in_turn) {
  out << "// Digi Invaders. Digits march from `incoming` towards slot 0; -1 is an empty slot. A shot removes the\n"
         "// foremost invader that equals `aim`. A miss moves all forward, and past slot 0 that clears the screen.\n";
  const auto slot = [&](int place) { return place < slots ? indexed("slot", place) : "incoming"; };
  declare(out, "aim", 0, digits - 1);
  declare(out, "incoming", 0, digits - 1);
  for (int place = 0; place < slots; ++place) declare(out, slot(place), -1, digits - 1, -1);
  declare(out, "hit", -1, slots);
  declare(out, "lost", 0, 1);
  if (in_turn) {
    out << "incoming == " << join(digits, " fby ", [](int digit) { return std::to_string(digit); })
        << " fby incoming;\n";
  }
  out << "hit == ";
  for (int place = 0; place <= slots; ++place) out << "if aim eq " << slot(place) << " then " << place << " else ";
  out << "-1;\nlost == hit eq -1 and slot0 ne -1;\n";
  for (int place = 0; place < slots; ++place) {
    out << "next " << slot(place) << " == if lost then -1 else if hit le " << place << " then " << slot(place + 1)
        << " else " << slot(place) << ";\n";
  }
}

void write_juggling(std::ostream& out, int balls, int height) {
  out << "// Siteswaps. Each ball counts the beats until it lands; one that lands is thrown to the height `toss`.\n";
  declare(out, "toss", 0, height);
  const auto ball = [](int index) { return indexed("ball", index); };
  for (int index = 0; index < balls; ++index) {
    declare(out, ball(index), 1, height, index + 1);
    out << "next " << ball(index) << " == if " << ball(index) << " eq 1 then toss else (" << ball(index) << " - 1);\n";
    for (int other = 0; other < index; ++other) out << ball(other) << " != " << ball(index) << ";\n";
  }
  out << "toss eq 0 == " << join(balls, " and ", [&](int index) { return ball(index) + " ne 1"; }) << ";\n";
}

void write_mutex(std::ostream& out, int processes, const Goal& goal) {
  out << "// Peterson's filter lock. The process `run` takes a step: in phase 0 it goes up a level, in phase 1 it\n"
         "// becomes that level's victim, in phase 2 it waits, and in phase 3 it leaves the critical section.\n";
  declare(out, "run", 0, processes - 1);
  for (int process = 0; process < processes; ++process) {
    declare(out, indexed("phase", process), 0, 3, 0);
    declare(out, indexed("level", process), 0, processes - 1, 0);
  }
  for (int level = 1; level < processes; ++level) {
    const std::string victim = indexed("victim", level);
    const std::string written = join(processes, " or ", [&](int process) {
      return join(
          {equals("run", process), equals(indexed("phase", process), 1), equals(indexed("level", process), level)},
          " and ");
    });
    declare(out, victim, 0, processes - 1, 0);
    out << "next " << victim << " == if " << written << " then run else " << victim << ";\n";
  }
  for (int process = 0; process < processes; ++process) write_filter_process(out, process, processes);
  write_goal(out, goal, "phase0 eq 3");
}

void write_philosophers(std::ostream& out, int seats, const Goal& goal) {
  out << "// Dining philosophers. The one called `who` takes the left fork, then the right, then puts both down.\n";
  const auto forks = [&](int seat) { return indexed("forks", (seat + seats) % seats); };
  declare(out, "who", 0, seats - 1);
  for (int seat = 0; seat < seats; ++seat) declare(out, forks(seat), 0, 2, 0);
  for (int seat = 0; seat < seats; ++seat) {
    const std::string moves = equals("who", seat);
    out << "next " << forks(seat) << " == if " << moves << " then (" << forks(seat) << " + 1) % 3 else " << forks(seat)
        << ";\n"
        << moves << " and " << forks(seat) << " eq 0 -> " << forks(seat - 1) << " ne 2;\n"
        << moves << " and " << forks(seat) << " eq 1 -> " << forks(seat + 1) << " eq 0;\n";
  }
  write_goal(out, goal, "forks0 eq 2");
}

}  // namespace stcsp::gen
