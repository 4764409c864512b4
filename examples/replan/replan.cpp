// A robot that plans again after each step, because it slips and because a door closes.
//
// The model is compiled once. A monitor holds what the past still means for the future, here the robot's place and
// whether it has the parcel, so a plan costs the same however long the robot has been on its way.
#include <iostream>
#include <stcsp/stcsp.hpp>

namespace {

// A wall at x = 3 has doors at y = 0 and y = 4. The parcel lies at (6, 0), and must come back to (0, 0).
constexpr const char* kWarehouse = R"(
  var x : [0, 6];
  var y : [0, 4];
  local loaded : bool;
  first x == 0;
  first y == 0;
  abs (next x - x) + abs (next y - y) <= 1;
  x eq 3 -> y eq 0 or y eq 4;
  loaded == (0 fby loaded) or x eq 6 and y eq 0;
  eventually loaded and x eq 0 and y eq 0;
)";

constexpr std::uint64_t kSlipTime = 2;
constexpr std::uint64_t kAlarmTime = 7;
constexpr std::uint64_t kDoorOpens = 30;

// Until the near door opens again, the robot stays on its side of the wall or takes the far door.
void keep_out_of_the_near_door(stcsp::PlanQuery& query, std::uint64_t now) {
  constexpr std::size_t kInNearDoor = 2;
  for (std::uint64_t time = now; time < kDoorOpens; ++time)
    query.restrictions.push_back({time - now, kInNearDoor, {0, 0}});
}

}  // namespace

int main() try {
  stcsp::Model model = stcsp::parse_model(kWarehouse);
  model.post(model.var("in_near_door", 0, 1) == (model.variable("x") == 3 && model.variable("y") == 0));
  const stcsp::Solver solver(model);
  stcsp::Monitor monitor = solver.monitor();
  stcsp::Letter place;
  while (!monitor.goals_met()) {
    const std::uint64_t now = monitor.time();
    stcsp::PlanQuery query{.from = &monitor};
    if (now >= kAlarmTime) keep_out_of_the_near_door(query, now);
    const stcsp::Witness plan = solver.plan(query);
    if (!plan.trace || !plan.goal_time) throw stcsp::Error("there is no way home");
    if (now != kSlipTime) place = plan.trace->stem.empty() ? plan.trace->loop.front() : plan.trace->stem.front();
    monitor.feed(place);
    std::cout << "time " << now << ": at (" << place[0] << ", " << place[1] << "), home at time "
              << now + *plan.goal_time << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
