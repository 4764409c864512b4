#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "examined.hpp"
#include "harness/models.hpp"
#include "stcsp/check.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;

std::size_t representatives_in(const std::string& text) {
  Examined examined(text);
  const std::shared_ptr<const detail::Dominance> dominance = examined.find({.disabled_passes = {"subsumption"}});
  std::set<Key> seen{examined.step.initial_key};
  for (std::vector<Key> pending{examined.step.initial_key}; !pending.empty();) {
    std::vector<Examined::Edge> edges = examined.edges(pending.back());
    pending.pop_back();
    for (Examined::Edge& edge : edges) {
      if (dominance) dominance->represent(edge.to.data(), 1);
      if (seen.insert(edge.to).second) pending.push_back(edge.to);
    }
  }
  return seen.size();
}

constexpr const char* kLock = R"(const N = 5;
var who : [0, N - 1]; var take : bool; var held : bool; var owner : [0, N - 1]; var served[N] : bool;
first held == 0; first owner == 0;
take != held;
held -> who eq owner;
next held == take;
next owner == (if take then who else 0);
forall i in 0..N-1 { first served[i] == 0; next served[i] == (if held and who eq i then not served[i] else served[i]); }
)";

TEST(Symmetry, KeepsOneNodeOfEachOrbit) {
  // The start, 1 to 12 flags, and the goal met.
  EXPECT_EQ(representatives_in(flags_text(12)), 14U);
}

TEST(Symmetry, LooksPastAPointerThatIsResetWhileIdle) {
  EXPECT_THAT(Examined(kLock).printed(), HasSubstr("`served`, `owner`, `who`: indices 0..4 are alike\n"));
  // The start; 0 to 5 served and nobody holds; 0 to 4 others served and an owner of either kind.
  EXPECT_EQ(representatives_in(kLock), 1U + 6 + 10);
}

TEST(Symmetry, SortsTheRowsAndTheColumnsOfAMatrix) {
  const std::string text = Examined(R"(var r : [0, 2]; var c : [0, 3]; var on[3][4] : bool;
    forall i in 0..2, j in 0..3 { first on[i][j] == 0; next on[i][j] == (on[i][j] ne (r eq i and c eq j)); })")
                               .printed();
  EXPECT_THAT(text, HasSubstr("`r`: indices 0..2 are alike"));
  EXPECT_THAT(text, HasSubstr("`c`: indices 0..3 are alike"));
}

TEST(Symmetry, NamesTheConstraintThatBreaksIt) {
  const std::string text = Examined(flags_text(5) + "seen[3] -> seen[1];\n").printed();
  EXPECT_THAT(text, HasSubstr("symmetry\n  `seen`, `to`: indices 0, 2, 4 are alike\n"));
  EXPECT_THAT(
      text, HasSubstr("near symmetry\n  `seen`, `to`: indices 0..4 are alike, but for line 6: seen[3] -> seen[1];\n"));
}

constexpr const char* kVan = R"(var go : [0, 2]; var x : [0, 9]; var charge : [0, 50];
first x == 0; first charge == 50; next x == (x + go) % 10; next charge == charge - go * go;
eventually x eq 5;
)";

TEST(Subsumption, FindsAResource) {
  EXPECT_EQ(Examined(kVan).printed(), "subsumption\n  `charge`: more is better\nsymmetry: none\n");
}

TEST(Subsumption, DropsAnOrderThatAConstraintOrTheCostBreaks) {
  for (const char* line : {"x eq 7 and go eq 2 -> charge ne 31;", "minimize charge;"}) {
    EXPECT_THAT(Examined(std::string(kVan) + line).printed(), HasSubstr("subsumption: none")) << line;
  }
}

TEST(Subsumption, LetsTheBetterNodeChooseOtherwise) {
  // A fuller store cannot take the same order.
  EXPECT_THAT(Examined("var order : [0, 2]; var stock : [0, 20]; var day : [0, 6]; first stock == 5; first day == 0;"
                       "next day == (day + 1) % 7; next stock == stock + order - day / 2;")
                  .printed(),
              HasSubstr("`stock`: more is better"));
}

TEST(DominanceFinder, FindsTheSameInSmallPiecesAndNothingForFree) {
  Examined examined(kLock);
  detail::DominanceFinder finder({examined.system, examined.step, {}, examined.data.variables}, {});
  EXPECT_FALSE(finder.advance(0, examined.budget));
  int calls = 0;
  for (; !finder.exhausted(); ++calls) finder.advance(10'000, examined.budget);
  EXPECT_GT(calls, 10);
  EXPECT_THAT(finder.symmetry_lines(), ::testing::ElementsAre(HasSubstr("indices 0..4")));
}

TEST(DominanceFinder, HeedsDisabledPasses) {
  Examined flags(flags_text(4));
  EXPECT_TRUE(flags.find()->symmetric());
  EXPECT_FALSE(flags.find({.disabled_passes = {"symmetry"}})->symmetric());
  EXPECT_EQ(Examined(kVan).find({.disabled_passes = {"subsumption"}}), nullptr);
}

TEST(Loops, ALoopIsNotRepeatedForEachRecurringGoal) {
  const Model model = parse_model(counter_text(21) + "forall i in 0..20 { always eventually x eq 20 - i; }");
  const Trace trace = plan(model).trace.value();
  EXPECT_EQ(trace.loop.size(), 21U);
  EXPECT_EQ(trace.stem.size(), 0U);
}

Options with_rule(std::function<void(DominanceRule&)> make) {
  Options options{.engine = Engine::Explicit};
  options.dominance = std::make_shared<DominanceType>(DominanceType{"mine", "", std::move(make)});
  return options;
}

TEST(DominancePlugin, ARuleSparesNodesAndTheAnswerNamesIt) {
  const Model model = parse_model(std::string(kVan) + "eventually x eq 8; minimize 3 - go;");
  std::optional<DominanceQuestion> question;
  const Witness found = plan(model, with_rule([&](DominanceRule& rule) {
                               question = rule.question;
                               rule.field("charge").better = Better::More;
                             }));
  const Witness proved = plan(model);
  EXPECT_EQ(question, DominanceQuestion::CheapestPlan);
  EXPECT_EQ(found.cost.value().total, proved.cost.value().total);
  EXPECT_GT(found.statistics.subsumed, 0U);
  EXPECT_EQ(found.statistics.unproved_dominance, "mine");
  EXPECT_EQ(proved.statistics.unproved_dominance, "");
}

TEST(DominancePlugin, ARepresentativeIsMappedBack) {
  const Model model = parse_model(flags_text(16));
  Options options = with_rule([](DominanceRule& rule) {
    std::vector<KeyField> flags;
    flags.reserve(16);
    for (int index = 0; index < 16; ++index) flags.push_back(rule.field("seen[" + std::to_string(index) + "]"));
    rule.represent = [flags](std::uint64_t* key) {
      Value set = 0;
      for (const KeyField& flag : flags) set += flag.read(key);
      for (auto flag = flags.rbegin(); flag != flags.rend(); ++flag) flag->write(key, set-- > 0 ? 1 : 0);
    };
  });
  options.limits.max_nodes = 200;
  const Witness found = plan(model, options);
  EXPECT_EQ(found.goal_time, 16U);
  EXPECT_EQ(check(model, found.trace.value()).verdict, Verdict::Solution);
}

TEST(DominancePlugin, AFalseRuleOrAnUnknownFieldIsAnError) {
  const Model model = parse_model(kVan);
  const auto fails_with = [&](const std::function<void(DominanceRule&)>& make, const char* cause) {
    EXPECT_THAT([&] { plan(model, with_rule(make)); }, ::testing::ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  fails_with([](DominanceRule& rule) { rule.field("fuel"); }, "`fuel`, but a node has `_clock`, `x`, `charge`");
  fails_with(
      [](DominanceRule& rule) { rule.represent = [x = rule.field("x")](std::uint64_t* key) { x.write(key, 15); }; },
      "out of range");
  fails_with(
      [](DominanceRule& rule) { rule.represent = [x = rule.field("x")](std::uint64_t* key) { x.write(key, 5); }; },
      "`mine` is false");
}

}  // namespace
}  // namespace stcsp::testing
