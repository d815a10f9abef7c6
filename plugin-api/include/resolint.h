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

// Set in a hint that opens the case of a RAT candidate.
#define RESOLINT_HINT_CANDIDATE (1u << 31)

// The origin of a lemma that comes from no step of the job's proof.
#define RESOLINT_NO_ORIGIN UINT32_MAX

// A host refuses a plugin with another major version.
#define RESOLINT_ABI_MAJOR 1

// Rises when constants or extensions are added. A host gives a plugin only the constants of the
// plugin's version. Of a later plugin's, it ignores unknown flags and refuses unknown kinds.
#define RESOLINT_ABI_MINOR 1

// The pass takes a proof and offers smaller ones.
#define RESOLINT_PASS_PROOF_TO_PROOF 1

// The pass takes a formula and offers subsets of its clauses or groups.
#define RESOLINT_PASS_FORMULA_TO_SUBSET 2

// The pass takes a formula, perhaps with a proof to start from, and offers proofs, bounds or a model.
#define RESOLINT_PASS_FORMULA_TO_PROOF 3

// The pass keeps RAT steps valid. Any other pass is given resolution steps only: the host sets
// the RAT steps aside and shows their lemmas as clauses of the formula.
#define RESOLINT_PASS_ACCEPTS_RAT (1u << 0)

// The pass understands groups. Any other subset pass is not run on a group formula.
#define RESOLINT_PASS_ACCEPTS_GROUPS (1u << 1)

// `lint` and the editor run the pass for its findings.
#define RESOLINT_PASS_LINTS (1u << 2)

// Since 1.1. The pass understands `RESOLINT_OBJECTIVE_BYTES`; any other is given `RESOLINT_OBJECTIVE_SIZE`
// in its place. `compress` runs it unasked only for that objective, and last.
#define RESOLINT_PASS_FOR_BYTES (1u << 3)

// Since 1.1. The pass saves hints at the cost of lemmas. So where only the lemmas are stored, `compress`
// runs it unasked only at `RESOLINT_EFFORT_MAX`.
#define RESOLINT_PASS_FOR_HINTS (1u << 4)

// Since 1.1. The pass understands `RESOLINT_JOB_EXPORTS`. Where a proof is beyond the memory limit, any other
// pass gets each window dressed up as a refutation, which takes more memory and gains less.
#define RESOLINT_PASS_ACCEPTS_WINDOWS (1u << 5)

// Since 1.1. The pass keeps PR and SR steps valid too, whose witnesses `WitnessExtension` gives. It needs
// `RESOLINT_PASS_ACCEPTS_RAT` as well. Any other pass is given only the resolution steps of such a proof.
#define RESOLINT_PASS_ACCEPTS_WITNESSES (1u << 6)

// As a pass's `scheduled_from`: it runs only when the user names it.
#define RESOLINT_EFFORT_NONE 0

// `--effort fast`, for passes that take about as long as checking the proof.
#define RESOLINT_EFFORT_FAST 1

// `--effort default`.
#define RESOLINT_EFFORT_DEFAULT 2

// `--effort max`.
#define RESOLINT_EFFORT_MAX 3

// `true` or `false`; the value's `integer` is 1 or 0.
#define RESOLINT_OPTION_FLAG 1

// A whole number from `minimum` to `maximum`.
#define RESOLINT_OPTION_INTEGER 2

// A finite number; see the value's `real`.
#define RESOLINT_OPTION_REAL 3

// One of `choices`; the value's `integer` is its position.
#define RESOLINT_OPTION_CHOICE 4

// Any text.
#define RESOLINT_OPTION_TEXT 5

// The severities of findings and of log messages, from the highest down.
#define RESOLINT_SEVERITY_ERROR 1

#define RESOLINT_SEVERITY_WARNING 2

#define RESOLINT_SEVERITY_INFO 3

#define RESOLINT_SEVERITY_HINT 4

// Editors fade the place of such a finding, as they do unused code.
#define RESOLINT_CODE_FADED (1u << 0)

// The pass did all that it can.
#define RESOLINT_RUN_COMPLETE 0

// The pass ran out of work or was stopped; more effort might gain more.
#define RESOLINT_RUN_PARTIAL 1

// The pass failed, and has logged why with `RESOLINT_SEVERITY_ERROR`.
#define RESOLINT_RUN_FAILED 2

// Lower the resolutions plus the literals in lemmas.
#define RESOLINT_OBJECTIVE_SIZE 0

// Lower the resolutions: the sum over all steps of their hints less one.
#define RESOLINT_OBJECTIVE_RESOLUTIONS 1

// Lower the resolutions plus the input clauses used.
#define RESOLINT_OBJECTIVE_LENGTH 2

// Since 1.1. Lower the bytes of a file that stores the lemmas alone, as DRAT does. The hints must still hold.
#define RESOLINT_OBJECTIVE_BYTES 3

// Someone will read the findings. Without this flag a pass need not report any.
#define RESOLINT_JOB_WANTS_FINDINGS (1u << 0)

// Since 1.1, with `RESOLINT_OBJECTIVE_BYTES`. The file is compressed, so literals that repeat those of a
// neighbouring lemma cost next to nothing.
#define RESOLINT_JOB_COMPRESSED (1u << 1)

// Since 1.1, with `RESOLINT_PASS_ACCEPTS_WINDOWS`. The proof is a window: a run of steps from a longer one.
// Its last step has an empty lemma, but is no chain; its hints list the lemmas that later steps cite. An offer
// ends with such a step too, which has a subset of each in its place. A chain may go on after its conflict.
#define RESOLINT_JOB_EXPORTS (1u << 2)

// The file as a whole.
#define RESOLINT_ANCHOR_FILE 0

// The input clause or lemma with index `index`.
#define RESOLINT_ANCHOR_CLAUSE 1

// The hint that cites the clause `cited` in the step that derives the clause `index`.
#define RESOLINT_ANCHOR_HINT 2

// The group `index`, as the formula's `groups` number it.
#define RESOLINT_ANCHOR_GROUP 3

// Kept, though it may be redundant.
#define RESOLINT_MEMBER_UNDECIDED 0

// Kept, and not implied by the other kept members.
#define RESOLINT_MEMBER_NEEDED 1

// Removed, since the kept members imply it.
#define RESOLINT_MEMBER_REDUNDANT 2

// The kept members are unsatisfiable.
#define RESOLINT_SUBSET_UNSATISFIABLE (1u << 0)

// In the place of a clause's index: there is none.
#define RESOLINT_NO_CLAUSE 4294967295

// The solver records its derivations, so that `proof` can be called.
#define RESOLINT_SAT_TRACE (1u << 0)

// A limit was reached, or the search was stopped.
#define RESOLINT_SAT_UNKNOWN 0

// The clauses, the assumptions and the constraint have a model.
#define RESOLINT_SAT_SATISFIABLE 10

// They have none.
#define RESOLINT_SAT_UNSATISFIABLE 20

// The name under which the host offers ResolintSatExtension.
#define RESOLINT_SAT_EXTENSION "resolint.sat/1"

// The name under which the host offers ResolintRewriteExtension.
#define RESOLINT_REWRITE_EXTENSION "resolint.rewrite/1"

// The name under which the host offers ResolintWindowExtension.
#define RESOLINT_WINDOW_EXTENSION "resolint.window/1"

// The name under which the host offers ResolintWitnessExtension.
#define RESOLINT_WITNESS_EXTENSION "resolint.witness/1"

// A setting of a pass, given as `--passes NAME:KEY=VALUE`.
typedef struct ResolintOptionDescriptor {
  // Lower-case words joined by hyphens, unique within the pass.
  const char *name;
  // One line.
  const char *help;
  // Written as the user would write it.
  const char *default_value;
  // One of `RESOLINT_OPTION_*`.
  uint32_t kind;
  uint32_t choice_count;
  // For `RESOLINT_OPTION_CHOICE` only.
  const char *const *choices;
  // The range of a `RESOLINT_OPTION_INTEGER`, with both ends.
  int64_t minimum;
  int64_t maximum;
} ResolintOptionDescriptor;

// A formula. Clause `i` is `literals[starts[i]]` up to, but without, `literals[starts[i + 1]]`.
typedef struct ResolintFormula {
  uint64_t clause_count;
  // `clause_count + 1` entries, rising from 0.
  const uint64_t *starts;
  const ResolintLit *literals;
  // The group of each clause, or NULL for a plain formula. Group 0 is always kept.
  const uint32_t *groups;
} ResolintFormula;

// A proof. Step `i` derives the clause with index `clause_count + i` from earlier ones: with its
// literals false, each hint in turn is unit, until one is falsified. The last lemma is empty. The
// pivot of a RAT step is its first literal. Lemmas and hints are laid out as a formula's clauses are.
typedef struct ResolintProof {
  uint64_t step_count;
  // `step_count + 1` entries, rising from 0.
  const uint64_t *literal_starts;
  const ResolintLit *literals;
  // `step_count + 1` entries, rising from 0.
  const uint64_t *hint_starts;
  const ResolintHint *hints;
  // For each lemma, the step of the job's proof that it came from, or `RESOLINT_NO_ORIGIN`.
  // In a job, entry `i` is `i`.
  const ResolintOrigin *origins;
} ResolintProof;

// The value of an option, already checked against its descriptor.
typedef struct ResolintOptionValue {
  // A flag as 1 or 0, a whole number, or the position of a choice.
  int64_t integer;
  // The number of a `RESOLINT_OPTION_REAL`.
  double real;
  // The value as the user wrote it.
  const char *text;
} ResolintOptionValue;

// A place in the job's formula or proof. A field that its kind does not mention is ignored.
typedef struct ResolintAnchor {
  // One of `RESOLINT_ANCHOR_*`.
  uint32_t kind;
  uint32_t index;
  uint32_t cited;
} ResolintAnchor;

// The input of a run. All of it belongs to the host, is read-only, and lasts until `run` returns.
typedef struct ResolintJob {
  struct ResolintFormula formula;
  // A proof that the kernel has checked. It has no steps if the job has no proof.
  struct ResolintProof proof;
  // One value for each option of the pass, in the descriptor's order.
  const struct ResolintOptionValue *options;
  // For messages: the number that each variable has in the user's files, with `variables + 1`
  // entries. NULL if they are the same.
  const uint32_t *file_variables;
  // One input and one seed should give one output, whatever `threads` is.
  uint64_t seed;
  // Return once about this much work is done. A unit is about one clause visited.
  uint64_t work_limit;
  // The bytes that the pass may allocate.
  uint64_t memory_limit;
  // The highest variable of the formula and the proof.
  uint32_t variables;
  // One of `RESOLINT_OBJECTIVE_*`.
  uint32_t objective;
  // One of `RESOLINT_EFFORT_*`.
  uint32_t effort;
  // How many threads the pass may keep busy.
  uint32_t threads;
  // Any of `RESOLINT_JOB_*`.
  uint32_t flags;
  // Unless it is the whole file, the place of the one finding that the user wants fixed. A pass
  // that ignores it fixes all of its findings.
  struct ResolintAnchor focus;
} ResolintJob;

// A further place that explains a finding.
typedef struct ResolintRelated {
  struct ResolintAnchor anchor;
  const char *message;
} ResolintRelated;

// Something to tell the user about a place.
typedef struct ResolintFinding {
  // One of the plugin's codes.
  const char *code;
  // One line of plain text.
  const char *message;
  struct ResolintAnchor anchor;
  uint32_t related_count;
  const struct ResolintRelated *related;
  // About how much the fix would save. Of many findings, those with the most gain are shown.
  uint64_t gain;
} ResolintFinding;

// What a pass may ask of the host. Each function takes `context` first, and may be called on any
// thread, and on several at once, until `run` returns. None is NULL. What a pass hands over stays
// its own: the host copies it before the call returns. A malformed argument fails the run.
typedef struct ResolintHost {
  const void *context;
  // Cheap; ask every few milliseconds. Once true, offer the best result so far and return.
  bool (*should_stop)(const void *context);
  // Adds to the work done, and returns false once the job's limit is used up.
  bool (*add_work)(const void *context, uint64_t units);
  // Says that `done` of `total` parts are done, in any unit. `total` is 0 if unknown.
  void (*progress)(const void *context, uint64_t done, uint64_t total);
  // `severity` is one of `RESOLINT_SEVERITY_*`. If the run fails, its first error is given as the reason. A hint
  // is shown only in the log of an editor.
  void (*log)(const void *context, uint32_t severity, const char *message);
  // Reports a finding, whose code the plugin declares and whose anchors are places in the job.
  void (*report)(const void *context, const struct ResolintFinding *finding);
  // Offers a proof of the job's formula. The host checks it, and keeps the best one offered. It may
  // bring in new variables, from `variables + 1` up, only if the job's `file_variables` is NULL.
  void (*offer_proof)(const void *context, const struct ResolintProof *proof);
  // Offers a subset, which replaces earlier ones. `members` has one `RESOLINT_MEMBER_*` for each
  // clause, or in a group formula for each group from 0 to the highest. `flags` holds any of
  // `RESOLINT_SUBSET_*`.
  void (*offer_subset)(const void *context, const uint8_t *members, uint64_t count, uint32_t flags);
  // States that no resolution proof of the formula costs less under the job's objective.
  void (*offer_bound)(const void *context, uint64_t lower_bound);
  // Offers literals that together satisfy the formula.
  void (*offer_model)(const void *context, const ResolintLit *literals, uint64_t count);
  // Returns the host's table for a versioned name such as `resolint.sat/1`, or NULL. The table
  // belongs to the host and lives as long as the process.
  const void *(*extension)(const void *context, const char *name);
  // Offers the job's proof with only these of its steps, which count from 0 and ascend. It is checked
  // like any other, but saves the pass building it.
  void (*offer_steps)(const void *context, const uint32_t *steps, uint64_t count);
} ResolintHost;

// An algorithm.
typedef struct ResolintPassDescriptor {
  // Lower-case words joined by hyphens, unique among all plugins.
  const char *name;
  // One line.
  const char *summary;
  // One of `RESOLINT_PASS_*_TO_*`.
  uint32_t kind;
  // Any of `RESOLINT_PASS_ACCEPTS_*`, `RESOLINT_PASS_FOR_*` and `RESOLINT_PASS_LINTS`.
  uint32_t flags;
  // The lowest `RESOLINT_EFFORT_*` at which `compress` runs the pass unasked.
  uint32_t scheduled_from;
  uint32_t option_count;
  const struct ResolintOptionDescriptor *options;
  // Handed to `run` as it is.
  const void *data;
  // Does the job and returns one of `RESOLINT_RUN_*`. Called on any thread, and perhaps on
  // several at once. `job` and `host` are borrowed until it returns, by when all threads that
  // it started must have ended. It must not unwind.
  uint32_t (*run)(const void *data, const struct ResolintJob *job, const struct ResolintHost *host);
} ResolintPassDescriptor;

// A kind of finding. `resolint explain` and the editor's hover show its text.
typedef struct ResolintCodeDescriptor {
  // Lower-case words joined by hyphens, such as `unused-lemma`.
  const char *code;
  // One line.
  const char *summary;
  // What it means, why it matters and what the fix does, in plain paragraphs.
  const char *explanation;
  // The title of the finding's code action, or NULL. For a proof, the action runs the pass again
  // with the finding as its focus. For a formula, it removes the clause or group, if the offered
  // subset does.
  const char *fix_title;
  // One of `RESOLINT_SEVERITY_*`; users may choose another.
  uint32_t severity;
  // Any of `RESOLINT_CODE_*`.
  uint32_t flags;
} ResolintCodeDescriptor;

// What a library's entry function returns. It and all it points to belong to the plugin, and stay
// unchanged for the life of the process.
typedef struct ResolintPluginDescriptor {
  // `RESOLINT_ABI_MAJOR`.
  uint16_t abi_major;
  // `RESOLINT_ABI_MINOR`.
  uint16_t abi_minor;
  // The size of this struct in bytes.
  uint32_t size;
  // Lower-case words joined by hyphens, unique among all plugins.
  const char *name;
  // Any text; it is only shown.
  const char *version;
  uint32_t pass_count;
  uint32_t code_count;
  const struct ResolintPassDescriptor *passes;
  const struct ResolintCodeDescriptor *codes;
  // Returns the plugin's table for a versioned name, or NULL. May itself be NULL: ABI 1.1 asks for
  // none. Called on any thread; `name` is borrowed until it returns.
  const void *(*extension)(const char *name);
} ResolintPluginDescriptor;

// The one function that a library exports. In `libmy_pass.so` the host looks for `my_pass_entry`,
// a name that lets several plugins be linked together, and then for `resolint_plugin_entry`. It is
// called on any thread, in each process that loads the library, before any pass runs there.
typedef const struct ResolintPluginDescriptor *(*ResolintEntry)(void);

// An exact step: resolving its clauses from the last to the first uses each of them, and gives its literals. The arrays
// belong to the rewriter, and last until it replays another step.
typedef struct ResolintChain {
  const ResolintLit *literals;
  uint64_t literal_count;
  // New clauses, in the order of propagation. The last is the conflict.
  const uint32_t *clauses;
  // For each clause, the literal that it propagates, which is the pivot of its resolution. The last is 0.
  const ResolintLit *pivots;
  uint64_t clause_count;
} ResolintChain;

// Since 1.1, the host's extension `resolint.rewrite/1`: builds a new proof from the job's, step by step.
//
// *Old* clauses have the job's indices, and *new* ones those of the proof that is being built. Input clauses are both.
// The *image* of an old clause is the new one that stands in for it, and may have fewer literals. A pass visits the steps
// in order, and gives each one that is still needed an image.
//
// Any thread may use a rewriter, one at a time. A call with an index or a literal that does not exist does nothing, and
// returns false, NULL, 0 or `RESOLINT_NO_CLAUSE`.
typedef struct ResolintRewriteExtension {
  // NULL for a job with RAT steps, witnesses or exports, which a pass gets only if it asks for them. The caller must
  // `destroy` the rewriter before `run` returns.
  void *(*create)(const struct ResolintJob *job);
  // Does nothing for NULL.
  void (*destroy)(void *rewriter);
  // For each old clause, how often the steps that the empty clause needs cite it. The empty clause has 1.
  const uint32_t *(*use_counts)(void *rewriter);
  // The resolutions and literals of an old step.
  uint64_t (*step_size)(void *rewriter, uint64_t step);
  // `RESOLINT_NO_CLAUSE` for a lemma that was left out, or has not been reached.
  uint32_t (*image)(void *rewriter, uint32_t old_clause);
  // Lets later steps cite `new_clause` in the place of `old_clause`, whose literals must include its own.
  bool (*set_image)(void *rewriter, uint32_t old_clause, uint32_t new_clause);
  // The literals of a new clause, until the next one is added. Their number goes to `*count`.
  const ResolintLit *(*clause)(void *rewriter, uint32_t new_clause, uint64_t *count);
  // Finds the chain of an old step over the images of its hints, and makes it the current one. False if they reach no
  // conflict; the current chain then stays. `chain` may be NULL.
  bool (*replay)(void *rewriter, uint64_t step, struct ResolintChain *chain);
  // As `replay`, for any literals and new clauses. It passes over the clauses that do not propagate when their turn
  // comes, and drops the clauses and literals that the conflict does not need.
  bool (*replay_with)(void *rewriter,
                      const ResolintLit *literals,
                      uint64_t literal_count,
                      const uint32_t *clauses,
                      uint64_t clause_count,
                      struct ResolintChain *chain);
  // The resolvent of the current chain's clauses from `position` to the last, until the next call on the rewriter. It
  // takes time for each of those clauses.
  const ResolintLit *(*resolvent)(void *rewriter, uint64_t position, uint64_t *count);
  // Adds the current chain as the image of an old step, and gives that new clause.
  uint32_t (*commit)(void *rewriter, uint64_t step);
  // Adds the current chain as a lemma of its own, and gives that new clause.
  uint32_t (*add)(void *rewriter);
  // Adds the proof of a solver that was given these new clauses, in this order, and gives its last lemma.
  uint32_t (*splice)(void *rewriter,
                     const uint32_t *given,
                     uint64_t given_count,
                     const struct ResolintProof *traced);
  // Offers the new proof without its unused lemmas, and logs why if that lacks the empty clause.
  // After that only `destroy` does anything.
  void (*offer)(void *rewriter, const struct ResolintHost *host);
} ResolintRewriteExtension;

// One question to a solver. Borrowed until `solve` returns.
typedef struct ResolintSatQuery {
  // Literals that hold for this query only.
  const ResolintLit *assumptions;
  uint64_t assumption_count;
  // A clause that holds for this query only; none if the count is 0. No proof can cite it.
  const ResolintLit *constraint;
  uint64_t constraint_count;
  // Give up after this many conflicts; 0 sets no limit.
  uint64_t conflict_limit;
  // Asked often on the calling thread, with `stop_context`. May be NULL.
  bool (*should_stop)(const void *stop_context);
  const void *stop_context;
} ResolintSatQuery;

// The host's extension `resolint.sat/1`: incremental SAT solvers. Any thread may use a solver, one
// at a time. Each pointer is borrowed until the call returns, and no function is NULL. A call that
// does not fit the solver's state does nothing and returns 0 or false.
typedef struct ResolintSatExtension {
  // `flags` holds any of `RESOLINT_SAT_TRACE`. Never returns NULL. The caller must `destroy` the solver.
  void *(*create)(uint32_t flags, uint64_t seed);
  // Frees the solver and its proof. Does nothing for NULL.
  void (*destroy)(void *solver);
  // Tunes the solver before the first clause. The names are those of the embedded CaDiCaL and
  // may change with it; false means that the option was ignored.
  bool (*set_option)(void *solver, const char *name, int32_t value);
  // Variables need no declaring. After a literal of variable 0, every answer is unknown.
  void (*add_clause)(void *solver, const ResolintLit *literals, uint64_t count);
  // Returns `RESOLINT_SAT_UNKNOWN`, `_SATISFIABLE` or `_UNSATISFIABLE`.
  uint32_t (*solve)(void *solver, const struct ResolintSatQuery *query);
  // Straight after a satisfiable answer: writes the value of variable `v` to `values[v]`, for
  // each `v` from 1 to `count - 1`.
  bool (*model)(void *solver, bool *values, uint64_t count);
  // Straight after an unsatisfiable answer: whether this assumption is in the core.
  bool (*failed)(void *solver, ResolintLit assumption);
  // 1 if the solver has found that the clauses imply the literal, -1 if its negation, else 0.
  int32_t (*fixed)(void *solver, ResolintLit literal);
  // Makes every decision on the literal's variable choose this literal.
  void (*set_phase)(void *solver, ResolintLit literal);
  // Keeps the literal's variable from being eliminated, or allows that again. Only speed
  // depends on it.
  void (*set_frozen)(void *solver, ResolintLit literal, bool frozen);
  // The work done so far, in the units of the job's `work_limit`.
  uint64_t (*work)(void *solver);
  // Straight after an unsatisfiable answer of a tracing solver: a trimmed proof whose formula is
  // the clauses added so far, in that order. Its last lemma holds negated assumptions only. The
  // arrays belong to the solver and last until the next call on it.
  bool (*proof)(void *solver, struct ResolintProof *proof);
} ResolintSatExtension;

// What a clause of a window's formula is in the whole proof.
typedef struct ResolintImport {
  // The resolutions and literals of the step that derives it; 0 for a clause of the user's formula.
  uint32_t size;
  // How often it is cited outside the window. At 0, it goes if the window does without it.
  uint32_t uses;
} ResolintImport;

// Since 1.1, for passes with `RESOLINT_PASS_ACCEPTS_WINDOWS`.
typedef struct ResolintWindowExtension {
  // One entry for each clause of the job's formula, or NULL if the job is no window. The array belongs to
  // the host and lasts until `run` returns. `context` is that of the host's callbacks. Any thread may call.
  const struct ResolintImport *(*imports)(const void *context);
} ResolintWindowExtension;

// Since 1.1, for passes with `RESOLINT_PASS_ACCEPTS_WITNESSES`.
//
// A step with a witness has the hints of a RAT step. Its candidates are the live clauses that the witness changes
// and does not satisfy, and last, if it does not satisfy that, the lemma itself. The case of a candidate refutes its
// image. An offered step keeps the witness of its origin.
typedef struct ResolintWitnessExtension {
  // The witness of a step of the job's proof, counted from 0, with its length in `count`. That is 0 if the step
  // has none. It may have variables that no clause has. The array belongs to the host and lasts until `run`
  // returns. `context` is that of the host's callbacks. Any thread may call.
  const ResolintMapping *(*witness)(const void *context, uint64_t step, uint64_t *count);
} ResolintWitnessExtension;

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
