/** @file
 * Automata, and the questions about them, in C. stcsp.h has the rules of the API.
 */
#ifndef STCSP_C_AUTOMATA_H
#define STCSP_C_AUTOMATA_H

#include "stcsp/c/solve.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Stands where there is no state. */
#define STCSP_NO_STATE UINT32_MAX

/** Gets an edge: its target, and a range for each variable. Returns false to hear no more. */
typedef bool (*stcsp_edge_callback)(uint32_t to, const stcsp_range* values, void* user);

/** An edge of a host's automaton. */
typedef struct stcsp_edge {
  uint32_t from;             /**< Its source. */
  uint32_t to;               /**< Its target. */
  const stcsp_range* values; /**< A range for each variable. */
} stcsp_edge;

/** Makes an automaton whose initial state is 0, and checks it as stcsp_automaton_load() checks a file. */
STCSP_API stcsp_status stcsp_automaton_build(stcsp_context* context, const stcsp_variable* variables,
                                             size_t variable_count, const bool* accepting, size_t state_count,
                                             const stcsp_edge* edges, size_t edge_count, stcsp_automaton** automaton);
/** The same, but it first drops the states that cannot be reached or lead to no accepting cycle. */
STCSP_API stcsp_status stcsp_automaton_build_trimmed(stcsp_context* context, const stcsp_variable* variables,
                                                     size_t variable_count, const bool* accepting, size_t state_count,
                                                     const stcsp_edge* edges, size_t edge_count,
                                                     stcsp_automaton** automaton);
/** Frees an automaton. */
STCSP_API void stcsp_automaton_free(stcsp_automaton* automaton);
/** The number of variables that it reads. */
STCSP_API size_t stcsp_automaton_variable_count(const stcsp_automaton* automaton);
/** As stcsp_model_variable(). */
STCSP_API stcsp_variable stcsp_automaton_variable(const stcsp_automaton* automaton, size_t index);
/** The number of states, which are numbered from 0. It is 0 if there is no solution. */
STCSP_API size_t stcsp_automaton_state_count(const stcsp_automaton* automaton);
/** The first state, or STCSP_NO_STATE if there is no solution. */
STCSP_API uint32_t stcsp_automaton_initial(const stcsp_automaton* automaton);
/** Whether there is such a state, and a run that visits it again and again is a solution. */
STCSP_API bool stcsp_automaton_accepting(const stcsp_automaton* automaton, uint32_t state);
/** Calls `visit` with each edge of a state. */
STCSP_API stcsp_status stcsp_automaton_edges(stcsp_context* context, const stcsp_automaton* automaton, uint32_t state,
                                             stcsp_edge_callback visit, void* user);
/** The state after reading a value for each variable, or STCSP_NO_STATE if no solution goes on so. */
STCSP_API stcsp_status stcsp_automaton_after(stcsp_context* context, const stcsp_automaton* automaton, uint32_t state,
                                             const int64_t* values, uint32_t* after);
/** Makes the unique smallest automaton with the same solutions. */
STCSP_API stcsp_status stcsp_automaton_minimize(stcsp_context* context, const stcsp_automaton* automaton,
                                                stcsp_automaton** smallest);
/** The number of solution prefixes of that length, in decimal. The text lasts until the context counts again. */
STCSP_API stcsp_status stcsp_automaton_count(stcsp_context* context, const stcsp_automaton* automaton, uint64_t length,
                                             const char** count);
/** Writes a file, whole or not at all, in the format `json`, `stcsp`, `dot`, `hoa` or `svg`. */
STCSP_API stcsp_status stcsp_automaton_save(stcsp_context* context, const stcsp_automaton* automaton, const char* path,
                                            const char* format);
/** Reads and checks a file in the format `json` or `stcsp`. */
STCSP_API stcsp_status stcsp_automaton_load(stcsp_context* context, const char* path, stcsp_automaton** automaton);

/** Gets the values of one variable as `count` ascending ranges, which last until it returns. */
typedef void (*stcsp_values_callback)(size_t variable, const stcsp_range* ranges, size_t count, void* user);

/** Calls `visit` for each variable, with the values that it takes in some solution. */
STCSP_API stcsp_status stcsp_values_taken(stcsp_context* context, const stcsp_automaton* automaton,
                                          stcsp_values_callback visit, void* user);
/** Calls `visit` with `how_many` uniform draws from the solution prefixes of that length, or with `goal_met` from those
 * that end in an accepting state. With no such prefix there is no call. */
STCSP_API stcsp_status stcsp_sample(stcsp_context* context, const stcsp_automaton* automaton, uint64_t length,
                                    bool goal_met, uint64_t how_many, uint64_t seed, stcsp_trace_callback visit,
                                    void* user);
/** Makes `*difference` NULL if both have the same solutions. Otherwise it is a solution of only one, over the variables
 * of `first`, and `in_first`, unless it is NULL, says of which. Variables are matched by name, or by position. */
STCSP_API stcsp_status stcsp_equal(stcsp_context* context, const stcsp_automaton* first, const stcsp_automaton* second,
                                   bool by_position, stcsp_trace** difference, bool* in_first);
/** Makes `*missing` NULL if every solution of `second` is one of `first`, and otherwise one that is not. `first` may
 * have fewer variables; each letter has its variables, and then the others of `second`. */
STCSP_API stcsp_status stcsp_includes(stcsp_context* context, const stcsp_automaton* first,
                                      const stcsp_automaton* second, bool by_position, stcsp_trace** missing);

#ifdef __cplusplus
}
#endif

#endif
