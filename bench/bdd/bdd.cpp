// The same operations in the same variable order, on our BDDs or on BuDDy's. Both print the same checksum.
#include <bdd.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <string>
#include <vector>

#include "symbolic/bdd/manager.hpp"

namespace {

using stcsp::detail::Bdd;

class Ours {
 public:
  using Function = Bdd;

  explicit Ours(int variables) : bdds_(static_cast<std::size_t>(variables), budget_) {}
  Bdd constant(bool value) { return bdds_.constant(value); }
  Bdd variable(int number) { return bdds_.variable(static_cast<std::uint32_t>(number)); }
  static Bdd negation(const Bdd& f) { return ~f; }
  Bdd and_exists(const Bdd& f, const Bdd& g, const Bdd& cube) { return bdds_.and_exists(f, g, cube); }
  Bdd compose(const Bdd& f, const std::vector<Bdd>& functions) { return bdds_.compose(f, functions); }
  void sift() { bdds_.sift(); }

 private:
  stcsp::detail::Budget budget_;
  stcsp::detail::BddManager bdds_;
};

// Its tables start large and grow freely, as its manual advises for large problems.
class Buddy {
 public:
  using Function = bdd;

  explicit Buddy(int variables) {
    bdd_init(1'000'000, 250'000);
    bdd_setmaxincrease(1 << 26);
    bdd_setcacheratio(4);
    bdd_gbc_hook(nullptr);
    bdd_setvarnum(variables);
    bdd_varblockall();
  }
  static bdd constant(bool value) { return value ? bdd_true() : bdd_false(); }
  static bdd variable(int number) { return bdd_ithvar(number); }
  static bdd negation(const bdd& f) { return !f; }
  static bdd and_exists(const bdd& f, const bdd& g, const bdd& cube) { return bdd_appex(f, g, bddop_and, cube); }
  static bdd compose(const bdd& f, const std::vector<bdd>& functions) {
    bddPair* pairs = bdd_newpair();
    int number = 0;
    for (const bdd& function : functions) bdd_setbddpair(pairs, number++, function);
    const bdd result = bdd_veccompose(f, pairs);
    bdd_freepair(pairs);
    return result;
  }
  static void sift() { bdd_reorder(BDD_REORDER_SIFT); }
};

template <class Package>
class Workloads {
 public:
  using Function = typename Package::Function;

  explicit Workloads(int size) : size_(size), package_(size * size) {}

  // Conjunction and disjunction.
  Function queens() {
    Function board = package_.constant(true);
    for (int row = 0; row < size_; ++row) {
      Function placed = package_.constant(false);
      for (int column = 0; column < size_; ++column) {
        Function alone = package_.variable(row * size_ + column);
        for (int cell = size_ * size_; cell-- > 0;) {
          const int down = std::abs(cell / size_ - row);
          const int across = std::abs(cell % size_ - column);
          const bool attacked = (down == 0) != (across == 0) || (down == across && down != 0);
          if (attacked) alone &= package_.negation(package_.variable(cell));
        }
        placed |= alone;
      }
      board &= placed;
    }
    return board;
  }

  // Exclusive or: the middle bit of a product.
  Function product() { return product_bits().back(); }

  // The relational product: whether some multiplier gives two neighbouring bits of the product.
  Function quantify() {
    const std::vector<Function> bits = product_bits();
    Function cube = package_.constant(true);
    for (int bit = 0; bit < size_; bit += 2) cube &= package_.variable(2 * bit + 1);
    return package_.and_exists(bits[bits.size() - 1], bits[bits.size() - 2], cube);
  }

  // Composition: the states from which a cellular automaton soon has a live middle cell.
  Function compose() {
    const int cells = 2 * size_ + 1;
    const auto cell = [&](int at) { return package_.variable((at + cells) % cells); };
    std::vector<Function> rule;
    rule.reserve(static_cast<std::size_t>(cells));
    for (int at = 0; at < cells; ++at) rule.push_back(cell(at - 1) ^ (cell(at) | cell(at + 1)));
    Function states = cell(size_);
    for (int step = 0; step < size_; ++step) states = package_.compose(states, rule);
    return states;
  }

  // Sifting: two words that are compared, from the worst order.
  Function sift() {
    Function same = package_.constant(true);
    for (int bit = 0; bit < size_; ++bit)
      same &= package_.negation(package_.variable(bit) ^ package_.variable(size_ + bit));
    package_.sift();
    return same;
  }

  // The start of the first solution in a fixed order, in which the variables prefer true and false in turn.
  std::uint64_t checksum(Function f) {
    std::uint64_t sum = 0;
    for (int number = 0; number < std::min(size_ * size_, 48); ++number) {
      const Function preferred = package_.variable(number) ^ package_.constant(number % 2 == 0);
      const bool possible = (f & preferred) != package_.constant(false);
      if (possible) f &= preferred;
      sum = 2 * sum + (possible ? 1 : 0);
    }
    return sum;
  }

 private:
  std::vector<Function> product_bits() {
    std::vector<Function> sum(static_cast<std::size_t>(size_), package_.constant(false));
    for (int row = 0; row < size_; ++row) {
      Function carry = package_.constant(false);
      for (int place = row; place < size_; ++place) {
        Function& bit = sum[static_cast<std::size_t>(place)];
        const Function added = package_.variable(2 * row) & package_.variable(2 * (place - row) + 1);
        const Function odd = bit ^ added;
        const Function both = bit & added;
        bit = odd ^ carry;
        if (place + 1 < size_) carry = both | (odd & carry);
      }
    }
    return sum;
  }

  int size_;
  Package package_;
};

template <class Package>
int run(const std::string& name, int size) {
  using Work = Workloads<Package>;
  auto workload = &Work::queens;
  if (name == "product") workload = &Work::product;
  if (name == "quantify") workload = &Work::quantify;
  if (name == "compose") workload = &Work::compose;
  if (name == "sift") workload = &Work::sift;
  Work work(size);
  std::printf("checksum %s\n", std::to_string(work.checksum((work.*workload)())).c_str());
  return 0;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() != 3 || std::stoi(words[2]) < 3) {
    std::fputs("usage: bench-bdd ours|buddy queens|product|quantify|compose|sift SIZE\n", stderr);
    return 2;
  }
  return (words[0] == "buddy" ? run<Buddy> : run<Ours>)(words[1], std::stoi(words[2]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench-bdd: %s\n", error.what());
  return 2;
}
