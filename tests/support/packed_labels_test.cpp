#include "support/packed_labels.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

namespace stcsp::detail {
namespace {

// Random fields, of which the later ones change only now and then.
struct LabelSample {
  explicit LabelSample(unsigned seed) : random(seed), count(random() % 400) {
    FieldPacker packer;
    const std::size_t own = random() % 6;
    for (std::size_t field = 0, fields = own + random() % 8; field < fields; ++field) {
      if (field == own) layout.own_bits = packer.bits();
      const BitField bits = packer.add({-3, (Value{1} << random() % (seed % 2 == 0 ? 6 : 50)) - 4});
      layout.variables.push_back({bits, bits});
    }
    layout.words = packer.words();
    labels.resize(count * layout.words);
    std::vector<Range> box(layout.variables.size());
    for (std::size_t edge = 0; edge < count; ++edge) {
      const std::size_t changed = edge == 0 || random() % 9 == 0 ? box.size() : own;
      for (std::size_t field = 0; field < changed; ++field) {
        box[field].min = box[field].max = static_cast<Value>(random() & layout.variables[field].min.mask) - 3;
      }
      layout.write(labels.data() + edge * layout.words, box);
    }
  }

  std::mt19937_64 random;
  std::size_t count;
  LabelLayout layout;
  std::vector<std::uint64_t> labels;
};

TEST(PackedLabels, GiveBackWhatWasWrittenInAnyRuns) {
  Budget budget;
  for (unsigned seed = 0; seed < 200; ++seed) {
    LabelSample sample(seed);
    const std::size_t words = sample.layout.words;
    std::vector<std::pair<std::size_t, std::size_t>> runs;
    for (std::size_t first = 0; first < sample.count; first += runs.back().second) {
      runs.emplace_back(first, std::min<std::size_t>(sample.count - first, sample.random() % 200));
    }
    const bool in_order = seed % 3 == 0;
    if (!in_order) std::ranges::shuffle(runs, sample.random);
    PackedLabels packed(sample.layout, sample.count, budget);
    for (const auto& [first, count] : runs) {
      const auto put = in_order ? &PackedLabels::append : &PackedLabels::write;
      (packed.*put)(first, count, sample.labels.data() + first * words, budget);
    }
    std::vector<std::uint64_t> read(sample.labels.size(), 1);
    for (const auto& [first, count] : runs) packed.read(first, count, words, read.data() + first * words);
    ASSERT_EQ(read, sample.labels) << "seed " << seed;
    for (std::size_t edge = 0; edge < sample.count; ++edge) {
      for (const LabelLayout::Bounds& bounds : sample.layout.variables) {
        ASSERT_EQ(packed.value(edge, bounds.min), bounds.min.read(sample.labels.data() + edge * words));
      }
    }
  }
}

TEST(PackedLabels, AWideLabelOfWhichOneByteVariesCostsLittleMoreThanItsRows) {
  constexpr std::size_t kDegree = 32;
  constexpr std::size_t kEdges = 1024 * kDegree;
  LabelLayout layout{.own_bits = 8};
  FieldPacker packer;
  for (int variable = 0; variable < 80; ++variable) {
    const BitField bits = packer.add({0, 255});
    layout.variables.push_back({bits, bits});
  }
  layout.words = packer.words();
  std::vector<std::uint64_t> labels(kEdges * layout.words);
  for (std::size_t edge = 0; edge < kEdges; ++edge) labels[edge * layout.words] = edge / kDegree << 8 | edge % kDegree;
  Budget budget;
  PackedLabels packed(layout, kEdges, budget);
  packed.write(0, kEdges, labels.data(), budget);
  EXPECT_LT(packed.bytes(), kEdges * 7);
  EXPECT_TRUE(packed.share_a_row(kDegree, 2 * kDegree));
  EXPECT_FALSE(packed.share_a_row(kDegree, 2 * kDegree + 1));
}

}  // namespace
}  // namespace stcsp::detail
