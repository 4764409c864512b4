// A Gecode propagator that holds a sequence of variables to a stream model, without that model's automaton.
#pragma once

#include <algorithm>
#include <gecode/int.hh>
#include <stcsp/monitor.hpp>
#include <vector>

// The monitor stands after the time points that are assigned, counted from the first. Gecode copies it with each space,
// which is all that backtracking needs. It prunes the first open time point, so branch on the variables in order of
// time.
class MonitorPropagator : public Gecode::NaryPropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_VAL> {
 public:
  // `values` has a variable for each of the model's at time 0, then at time 1, and so on. They must begin a solution.
  static void post(Gecode::Home home, const Gecode::IntVarArgs& values, const stcsp::Monitor& monitor) {
    if (home.failed()) return;
    Gecode::ViewArray<Gecode::Int::IntView> views(home, values);
    Gecode::Int::IntView::schedule(home, *new (home) MonitorPropagator(home, views, monitor), Gecode::Int::ME_INT_VAL);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) MonitorPropagator(home, *this); }

  // Gecode calls no destructor.
  std::size_t dispose(Gecode::Space& home) override {
    home.ignore(*this, Gecode::AP_DISPOSE);
    monitor_.~Monitor();
    Base::dispose(home);
    return sizeof *this;
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta&) override {
    const auto width = static_cast<int>(monitor_.variables().size());
    for (int first = static_cast<int>(monitor_.time()) * width; first < x.size(); first += width) {
      stcsp::Letter letter;
      int place = first;
      for (const std::vector<stcsp::Range>& allowed : monitor_.next_values()) {
        const Gecode::Int::IntView view = x[place++];
        if (!restrict_to(home, view, allowed)) return Gecode::ES_FAILED;
        if (view.assigned()) letter.push_back(view.val());
      }
      if (letter.size() < monitor_.variables().size()) return Gecode::ES_FIX;
      if (!monitor_.feed(letter)) return Gecode::ES_FAILED;
    }
    return monitor_.can_continue() ? home.ES_SUBSUMED(*this) : Gecode::ES_FAILED;
  }

 private:
  using Base = Gecode::NaryPropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_VAL>;

  MonitorPropagator(Gecode::Home home, Gecode::ViewArray<Gecode::Int::IntView>& views, const stcsp::Monitor& monitor)
      : Base(home, views), monitor_(monitor) {
    home.notice(*this, Gecode::AP_DISPOSE);
  }
  MonitorPropagator(Gecode::Space& home, MonitorPropagator& other) : Base(home, other), monitor_(other.monitor_) {}

  static bool restrict_to(Gecode::Space& home, Gecode::Int::IntView view, const std::vector<stcsp::Range>& allowed) {
    std::vector<Gecode::Iter::Ranges::Array::Range> ranges;
    for (const stcsp::Range range : allowed) {
      const stcsp::Value min = std::max<stcsp::Value>(range.min, view.min());
      const stcsp::Value max = std::min<stcsp::Value>(range.max, view.max());
      if (min <= max) ranges.push_back({static_cast<int>(min), static_cast<int>(max)});
    }
    Gecode::Iter::Ranges::Array iterator(ranges.data(), static_cast<int>(ranges.size()));
    return !Gecode::me_failed(view.inter_r(home, iterator, false));
  }

  stcsp::Monitor monitor_;
};
