// The shortest tour by Gecode's branch and bound: a circuit of predecessors, and a time for each place.
#include <gecode/int.hh>
#include <gecode/minimodel.hh>
#include <gecode/search.hh>
#include <memory>

#include "tour.hpp"

namespace {

class Circuit : public Gecode::IntMinimizeSpace {
 public:
  explicit Circuit(const Tour& tour) : total_(*this, 0, Gecode::Int::Limits::max) {
    using namespace Gecode;
    const int count = tour.places;
    IntArgs into(count * count);
    for (int cell = 0; cell < count * count; ++cell) into[cell] = tour.distance[cell % count][cell / count];
    const IntVarArgs before(*this, count, 0, count - 1);
    const IntVarArgs legs(*this, count, 0, Int::Limits::max);
    circuit(*this, into, before, legs, total_, IPL_DOM);
    IntVarArgs leaves;
    for (int place = 0; place < count; ++place)
      leaves << IntVar(*this, tour.opens[place], place == 0 ? tour.opens[0] : tour.closes[place]);
    rel(*this, element(leaves, before[0]) + legs[0] <= tour.closes[0]);
    for (int place = 1; place < count; ++place) {
      rel(*this, leaves[place] == max(element(leaves, before[place]) + legs[place], tour.opens[place]));
      for (int from = 1; from < count; ++from) {
        if (tour.opens[from] + tour.distance[from][place] > tour.closes[place]) rel(*this, before[place] != from);
      }
    }
    branch(*this, legs, INT_VAR_AFC_SIZE_MAX(0.99), INT_VAL_MIN());
    branch(*this, before, INT_VAR_AFC_SIZE_MAX(0.99), INT_VAL_MIN());
  }
  Circuit(Circuit& other) : IntMinimizeSpace(other) { total_.update(*this, other.total_); }

  Gecode::Space* copy() override { return new Circuit(*this); }
  [[nodiscard]] Gecode::IntVar cost() const override { return total_; }

 private:
  Gecode::IntVar total_;
};

std::optional<int> shortest(const Tour& tour) {
  Circuit root(tour);
  Gecode::BAB<Circuit> engine(&root);
  std::optional<int> best;
  while (const std::unique_ptr<Circuit> better{engine.next()}) best = better->cost().val();
  return best;
}

}  // namespace

int main(int argc, char** argv) { return print_shortest(argc, argv, shortest); }
