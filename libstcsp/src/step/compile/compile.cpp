// From a transition system to a step: the layouts of keys and labels, and the code of each phase.
#include <algorithm>
#include <utility>

#include "step/compile/generate.hpp"
#include "step/step.hpp"

namespace stcsp::detail {
namespace {

LabelLayout lay_out_labels(const TransitionSystem& system, std::span<const PhaseChoices> analyses) {
  const Terms& terms = system.terms;
  struct Use {
    bool ranged = false;
    bool chosen = false;
  };
  std::vector<Use> uses(system.inputs.size());
  for (const PhaseChoices& analysis : analyses) {
    std::vector<bool> single(system.inputs.size());
    for (std::size_t place = 0; place < analysis.order.size(); ++place) {
      single[terms.index(analysis.order[place])] = analysis.choices[place].always_single;
      uses[terms.index(analysis.order[place])].chosen = true;
    }
    for (std::size_t index = 0; index < uses.size(); ++index) {
      const Term value = analysis.phase.inputs[index];
      const bool own = analysis.phase.is_open(terms, index);
      if (own && !single[index]) uses[index].ranged = true;
      if ((!own && !terms.is_constant(value)) || value != analyses[0].phase.inputs[index]) uses[index].chosen = true;
    }
  }
  // What the registers fix in the steady state comes last, and is then stored once for each node.
  LabelLayout layout{std::vector<LabelLayout::Bounds>(system.declared)};
  FieldPacker packer;
  for (const bool own : {true, false}) {
    if (!own) layout.own_bits = packer.bits();
    for (std::size_t index = 0; index < system.declared; ++index) {
      if (terms.has(analyses.back().phase.inputs[index], Kind::Input) != own) continue;
      if (uses[index].chosen) {
        const BitField low = packer.add(system.inputs[index]);
        layout.variables[index] = {low, uses[index].ranged ? packer.add(system.inputs[index]) : low};
      } else {
        const Range always = terms.range(analyses[0].phase.inputs[index]);
        layout.variables[index] = {{always.min}, {always.max}};
      }
    }
  }
  layout.words = packer.words();
  return layout;
}

void lay_out_keys(const TransitionSystem& system, Step& step, LaneProgram& program) {
  FieldPacker packer;
  for (const Register& held : system.registers) {
    program.fields.push_back(packer.add(held.range));
    program.ranges.push_back(held.range);
  }
  step.key_bits = packer.bits();
  step.key_words = std::max<std::size_t>(packer.words(), 1);
  step.initial_key.resize(step.key_words);
  step.until_mask.resize(step.key_words);
  step.round_mask.resize(step.key_words);
  step.recurring = has_recurring_goals(system);
  for (std::size_t index = 0; index < system.registers.size(); ++index) {
    program.fields[index].write(step.initial_key.data(), system.registers[index].initial);
    if (system.registers[index].owes_until) program.fields[index].write(step.until_mask.data(), 1);
    if (system.registers[index].counts_round) {
      const Value every_bit = (Value{1} << bits_for(system.registers[index].range)) - 1;
      program.fields[index].write(step.round_mask.data(), every_bit);
    }
  }
}

}  // namespace

std::span<const BitField> Step::fields() const { return program->fields; }

std::vector<std::uint64_t> Step::key_of(std::span<const Value> registers) const {
  std::vector<std::uint64_t> key(key_words);
  for (std::size_t index = 0; index < registers.size(); ++index) field(index).write(key.data(), registers[index]);
  return key;
}

double Step::key_count() const {
  double count = 1;
  for (const Range range : program->ranges) count *= static_cast<double>(spread(range)) + 1;
  return count;
}

bool Step::well_formed(const std::uint64_t* key) const {
  boost::container::small_vector<std::uint64_t, 4> rebuilt(key_words);
  for (std::size_t index = 0; index < program->fields.size(); ++index) {
    const Value value = program->fields[index].read(key);
    if (!program->ranges[index].contains(value)) return false;
    program->fields[index].write(rebuilt.data(), value);
  }
  return std::equal(rebuilt.begin(), rebuilt.end(), key);
}

Step compile(TransitionSystem& system, const StepOptions& options, Budget& budget) {
  Step step;
  step.guesses = system.inputs.size() > system.declared + system.locals;
  step.goal_lag = system.goal_lag;
  step.prefix = options.prefix;
  auto program = std::make_shared<LaneProgram>();
  lay_out_keys(system, step, *program);

  TrieCache cache;
  const std::vector<PhaseChoices> analyses = analyse_phases(system, cache, budget);
  if (options.labels || step.guesses) step.layout = lay_out_labels(system, analyses);
  for (const PhaseChoices& analysis : analyses) {
    program->phases.push_back(generate_code(system.terms, analysis, program->fields, step.layout, budget));
    program->phases.back().first_time = analysis.times.min;
  }
  program->tries = std::move(cache.tries);
  program->arrays = system.terms.arrays;
  program->predicates = system.terms.predicates;
  step.program = std::move(program);
  return step;
}

}  // namespace stcsp::detail
