// The plugin ABI of resolint, for C99 and C++. Generated from the crate resolint-plugin-api.
//
// A plugin is a shared library that exports one function; see RESOLINT_ENTRY at the end. It returns
// a ResolintPluginDescriptor, which lists passes. The host calls a pass's `run` with a ResolintJob,
// and the pass answers through the callbacks of a ResolintHost.
//
// Text is UTF-8 and ends with a zero byte. An array without entries may be NULL. Each side frees
// only what it allocated, and nothing may unwind across a call. No struct here will ever change: a
// new ability is an extension with a versioned name.

#ifndef RESOLINT_H
#define RESOLINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A literal: twice its variable, plus 1 if negated. Variables count from 1.
typedef uint32_t ResolintLit;

// A clause that a step cites, by its index: the formula's clauses come first, from 0, and then the
// proof's lemmas. With `RESOLINT_HINT_CANDIDATE` set it opens the case of a RAT candidate, as a
// negative id does in LRAT.
typedef uint32_t ResolintHint;

// The step of the job's proof that a lemma came from, counted from 0, or `RESOLINT_NO_ORIGIN`.
typedef uint32_t ResolintOrigin;

// A witness puts `image` for `literal`, and the negation of `image` for the negation of `literal`.
typedef struct ResolintMapping {
  ResolintLit literal;
  // A literal, or 1 for true.
  ResolintLit image;
} ResolintMapping;

@GENERATED@

// The literal that is true when `variable` has `value`.
static inline ResolintLit resolint_lit(uint32_t variable, bool value) {
  return variable << 1 | (value ? 0u : 1u);
}

static inline uint32_t resolint_lit_variable(ResolintLit literal) { return literal >> 1; }

static inline bool resolint_lit_is_negative(ResolintLit literal) { return (literal & 1u) != 0; }

static inline ResolintLit resolint_lit_negate(ResolintLit literal) { return literal ^ 1u; }

// The length of a table with one entry for each literal of the job.
static inline size_t resolint_lit_table_length(const ResolintJob *job) {
  return 2 * ((size_t)job->variables + 1);
}

// The literal as the user's files write it, for messages.
static inline int64_t resolint_lit_in_file(const ResolintJob *job, ResolintLit literal) {
  uint32_t variable = resolint_lit_variable(literal);
  int64_t number = job->file_variables ? job->file_variables[variable] : variable;
  return resolint_lit_is_negative(literal) ? -number : number;
}

// The index of the clause that a hint cites.
static inline uint32_t resolint_hint_clause(ResolintHint hint) { return hint & ~RESOLINT_HINT_CANDIDATE; }

// The literals of the job's input clause or lemma with this index. Their number goes to `*length`.
static inline const ResolintLit *resolint_clause(const ResolintJob *job, uint64_t index, size_t *length) {
  uint64_t inputs = job->formula.clause_count;
  const uint64_t *start =
      index < inputs ? job->formula.starts + index : job->proof.literal_starts + (index - inputs);
  *length = (size_t)(start[1] - start[0]);
  return (index < inputs ? job->formula.literals : job->proof.literals) + start[0];
}

#ifdef __cplusplus
#define RESOLINT_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define RESOLINT_EXPORT extern __attribute__((visibility("default")))
#endif

#ifdef _WIN32
#undef RESOLINT_EXPORT
#ifdef __cplusplus
#define RESOLINT_EXPORT extern "C" __declspec(dllexport)
#else
#define RESOLINT_EXPORT extern __declspec(dllexport)
#endif
#endif

// Opens the definition of the entry function, and exports it even under -fvisibility=hidden:
//
//     RESOLINT_ENTRY(resolint_plugin_entry) { return &plugin; }
#define RESOLINT_ENTRY(name)                                  \
  RESOLINT_EXPORT const ResolintPluginDescriptor *name(void); \
  const ResolintPluginDescriptor *name(void)

#endif  // RESOLINT_H
