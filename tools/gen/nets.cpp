// Petri nets: one variable selects the transition that fires, and each transition touches a few places.
#include <map>
#include <string>
#include <utility>

#include "families.hpp"

namespace stcsp::gen {
namespace {

// A net whose places hold at most one token.
class Net {
 public:
  explicit Net(int places) : marked_(places), changes_(places) {}

  void mark(int place) { marked_[place] = true; }

  void add_transition(const std::vector<int>& takes, const std::vector<int>& gives) {
    const std::string fires = equals("fire", static_cast<int>(guards_.size()) + 1);
    std::map<int, int> change;
    for (const int place : takes) --change[place];
    for (const int place : gives) ++change[place];
    for (const auto& [place, by] : change) {
      if (by != 0) changes_[place].append(by > 0 ? " + (" : " - (").append(fires).append(")");
    }
    const auto is_marked = [&](int index) { return name(takes[index]) + " ge 1"; };
    guards_.push_back(fires + " -> " + join(static_cast<int>(takes.size()), " and ", is_marked));
  }

  void write(std::ostream& out) const {
    declare(out, "fire", 0, static_cast<int>(guards_.size()));
    for (int place = 0; std::cmp_less(place, marked_.size()); ++place)
      declare(out, name(place), 0, 1, marked_[place] ? 1 : 0);
    for (const std::string& guard : guards_) out << guard << ";\n";
    for (int place = 0; std::cmp_less(place, marked_.size()); ++place) {
      out << "next " << name(place) << " == " << name(place) << changes_[place] << ";\n";
    }
  }

  static std::string name(int place) { return indexed("p", place); }

 private:
  std::vector<bool> marked_;
  std::vector<std::string> changes_;  // for each place, the summands of its next value
  std::vector<std::string> guards_;
};

}  // namespace

void write_ring(std::ostream& out, int sections, int trains, const Goal& goal) {
  out << "// Trains on a ring, as a Petri net. Section i is taken while place i is marked. Transition i + 1 moves the "
         "train\n"
         "// there on, if the next section is free; 0 waits.\n";
  Net net(sections);
  for (int section = 0; section < sections; ++section) {
    if (section < trains) net.mark(section);
    net.add_transition({section}, {(section + 1) % sections});
  }
  net.write(out);
  write_goal(out, goal, Net::name(sections - 1) + " eq 1");
}

void write_dekker(std::ostream& out, int processes, const Goal& goal) {
  out << "// Dekker's mutual exclusion for many processes, as a Petri net. Process i has the places from 5 i on: flag "
         "down,\n"
         "// flag up, idle, trying and critical. It enters if all other flags are down, and may withdraw if one is "
         "up.\n";
  enum Role : int { kFlagDown, kFlagUp, kIdle, kTrying, kCritical, kRoles };
  const auto place = [](int process, Role role) { return kRoles * process + role; };
  Net net(kRoles * processes);
  for (int own = 0; own < processes; ++own) {
    net.mark(place(own, kFlagDown));
    net.mark(place(own, kIdle));
    net.add_transition({place(own, kIdle), place(own, kFlagDown)}, {place(own, kTrying), place(own, kFlagUp)});
    net.add_transition({place(own, kCritical), place(own, kFlagUp)}, {place(own, kIdle), place(own, kFlagDown)});
    std::vector<int> before{place(own, kTrying)};
    std::vector<int> after{place(own, kCritical)};
    for (int other = 0; other < processes; ++other) {
      if (other == own) continue;
      net.add_transition({place(own, kTrying), place(own, kFlagUp), place(other, kFlagUp)},
                         {place(own, kIdle), place(own, kFlagDown), place(other, kFlagUp)});
      before.push_back(place(other, kFlagDown));
      after.push_back(place(other, kFlagDown));
    }
    net.add_transition(before, after);
  }
  net.write(out);
  write_goal(out, goal, Net::name(place(0, kCritical)) + " eq 1");
}

}  // namespace stcsp::gen
