// Two generators share a day's demand. Each keeps rules that remember five hours of output, each from 0 to 100, so
// their automaton would have hundreds of millions of states. A Monitor holds one of those at a time, inside a Gecode
// propagator.
#include <array>
#include <gecode/minimodel.hh>
#include <gecode/search.hh>
#include <iostream>
#include <memory>
#include <stcsp/stcsp.hpp>

#include "monitor_propagator.hpp"

namespace {

constexpr int kHours = 12;
constexpr int kGenerators = 2;
constexpr int kMostPower = 100;
constexpr std::array<int, kHours> kDemand{40, 70, 100, 120, 140, 150, 130, 110, 100, 90, 70, 50};

constexpr const char* kRules = R"(
  var power : [0, 100];
  abs (power - prev (power, 1, 0)) <= 30;             // it ramps slowly, from a cold start
  power eq 0 or power ge 20;                          // it is off, or above its least stable load
  sum (k in 0..5) (prev (power, k, 0)) <= 400;        // it must not overheat within six hours
)";

class Dispatch : public Gecode::Space {
 public:
  explicit Dispatch(const stcsp::Monitor& rules) : power_(*this, kHours * kGenerators, 0, kMostPower) {
    const Gecode::Matrix<Gecode::IntVarArray> table(power_, kGenerators, kHours);
    for (int generator = 0; generator < kGenerators; ++generator)
      MonitorPropagator::post(*this, table.col(generator), rules);
    for (int hour = 0; hour < kHours; ++hour) linear(*this, table.row(hour), Gecode::IRT_EQ, kDemand[hour]);
    branch(*this, power_, Gecode::INT_VAR_NONE(), Gecode::INT_VAL_MED());
  }

  Dispatch(Dispatch& other) : Gecode::Space(other) { power_.update(*this, other.power_); }
  Gecode::Space* copy() override { return new Dispatch(*this); }

  void print() const {
    for (int generator = 0; generator < kGenerators; ++generator) {
      for (int hour = 0; hour < kHours; ++hour)
        std::cout << power_[hour * kGenerators + generator].val() << (hour + 1 < kHours ? ' ' : '\n');
    }
  }

 private:
  Gecode::IntVarArray power_;
};

}  // namespace

int main() try {
  Dispatch root{stcsp::Monitor(stcsp::parse_model(kRules))};
  Gecode::DFS<Dispatch> search(&root);
  const std::unique_ptr<Dispatch> found(search.next());
  if (!found) {
    std::cout << "the generators cannot meet the demand\n";
    return 1;
  }
  found->print();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
