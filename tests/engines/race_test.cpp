// The scheduler, with engines that only spend work.
#include "engines/race.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <thread>

#include "engines/choices.hpp"
#include "harness/models.hpp"
#include "harness/tuning.hpp"
#include "stcsp/stcsp.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kUnit = 10'000'000;

void spend_units(int units, Budget& budget) {
  for (int unit = 0; unit != units; ++unit) budget.spend(kUnit);
}

EngineJob job_of(Engine engine, double share, int units) {
  return {engine, share, true, [units](Budget& own) { spend_units(units, own); }};
}

class RaceConcurrent : public ::testing::TestWithParam<unsigned> {
 protected:
  Engine winner() {
    Engine engine = Engine::Auto;
    Statistics statistics;
    in_arena(GetParam(), [&] { engine = run_race(race, options, budget, statistics); });
    return engine;
  }

  const testing::Lowered notes_at_once{"engines.wait"};
  Budget budget{{.tuning = &notes_at_once}};
  Options options;
  Race race{.search = nullptr, .jobs = {}, .is_final = [](Engine) { return false; }};
};
INSTANTIATE_TEST_SUITE_P(Threads, RaceConcurrent, ::testing::Values(1U, 2U));

TEST_P(RaceConcurrent, TheLeastWorkForItsShareWins) {
  race.jobs = {job_of(Engine::Sat, 0.1, 10), job_of(Engine::Bdd, 0.4, 30)};
  race.search = [&] { spend_units(70, budget); };
  EXPECT_EQ(winner(), Engine::Explicit);
  race.search = [&] { spend_units(90, budget); };
  EXPECT_EQ(winner(), Engine::Bdd);
}

TEST_P(RaceConcurrent, ManyChoicesRaiseTheShares) {
  race.jobs = {job_of(Engine::Bdd, 0.4, 30)};
  race.search = [&] { spend_units(70, budget); };
  race.many_choices = true;
  EXPECT_EQ(winner(), Engine::Bdd);
}

TEST_P(RaceConcurrent, ASearchThatReportsNoWorkStarvesNobody) {
  race.jobs = {job_of(Engine::Pdr, 0.4, 2)};
  race.is_final = [](Engine engine) { return engine == Engine::Pdr; };
  race.search = [&] {
    for (;;) budget.poll();
  };
  EXPECT_EQ(winner(), Engine::Pdr);
}

TEST_P(RaceConcurrent, OnlyAnAnswerThatShowsItsEngineWaitsAndSaysSo) {
  std::atomic<int> spent{0};
  race.jobs = {{Engine::Sat, 0.5, true, [&](Budget& own) {
                  for (;; ++spent) {
                    std::this_thread::sleep_for(std::chrono::microseconds(100));
                    own.spend(kUnit);
                  }
                }}};
  std::vector<std::string> notes;
  options.notice = [&](const std::string& note) { notes.push_back(note); };
  // With two threads the search is over before the engine has had its share.
  race.search = [&] { budget.spend(400 * kUnit); };
  EXPECT_EQ(winner(), Engine::Explicit);
  EXPECT_GE(spent, 190);
  if (GetParam() > 1) {
    EXPECT_THAT(notes, ::testing::ElementsAre(::testing::HasSubstr("--first-answer")));
  }

  notes.clear();
  race.is_final = [](Engine) { return true; };
  EXPECT_EQ(winner(), Engine::Explicit);
  EXPECT_THAT(notes, ::testing::IsEmpty());
}

TEST(Race, OnlyVariablesThatNoEquationDefinesAreChoices) {
  EXPECT_FALSE(has_many_choices(parse_model(testing::flags_text(60)).data()));
  EXPECT_FALSE(has_many_choices(parse_model("var x : [0, 1000000000]; abs (next x - x) <= 1;").data()));
  EXPECT_TRUE(
      has_many_choices(parse_model("var b[20] : bool; forall i in 0..19 { b[i] -> next b[i] eq b[0]; }").data()));
  EXPECT_TRUE(has_many_choices(parse_model("var request[20] : bool; sum (request) <= 9;").data()));
}

}  // namespace
}  // namespace stcsp::detail
