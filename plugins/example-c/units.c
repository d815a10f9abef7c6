// An example plugin in C. A clause that holds the literal of a unit clause is true whenever that
// unit clause is, so the formula means the same without it.
//
//     cc -O2 -shared -fPIC -I FOLDER_OF_THE_HEADER units.c -o libunits.so
//     resolint plugins test libunits.so

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "resolint.h"

#define CODE "satisfied-by-unit"

static ResolintAnchor at_clause(uint64_t clause) {
  return (ResolintAnchor){.kind = RESOLINT_ANCHOR_CLAUSE, .index = (uint32_t)clause};
}

static void report(const ResolintJob *job, const ResolintHost *host, uint64_t clause, uint64_t unit) {
  size_t length;
  ResolintLit literal = *resolint_clause(job, unit, &length);
  char message[80];
  snprintf(message, sizeof message, "the unit clause %" PRId64 " already satisfies this clause",
           resolint_lit_in_file(job, literal));
  ResolintRelated related = {.anchor = at_clause(unit), .message = "the unit clause"};
  ResolintFinding finding = {.code = CODE,
                             .message = message,
                             .anchor = at_clause(clause),
                             .related_count = 1,
                             .related = &related,
                             .gain = 1};
  host->report(host->context, &finding);
}

// `unit_after[literal]` becomes 1 more than the index of the literal's first unit clause, or stays 0.
static uint32_t mark(const ResolintJob *job, const ResolintHost *host, uint32_t *unit_after,
                     uint8_t *members) {
  size_t length;
  for (uint64_t clause = job->formula.clause_count; clause-- > 0;) {
    const ResolintLit *literals = resolint_clause(job, clause, &length);
    if (length == 1) unit_after[literals[0]] = (uint32_t)clause + 1;
  }
  for (uint64_t clause = 0; clause < job->formula.clause_count; clause++) {
    if (host->should_stop(host->context) || !host->add_work(host->context, 1)) return RESOLINT_RUN_PARTIAL;
    const ResolintLit *literals = resolint_clause(job, clause, &length);
    for (size_t position = 0; position < length; position++) {
      uint32_t after = unit_after[literals[position]];
      if (after == 0 || after == clause + 1) continue;
      if (job->flags & RESOLINT_JOB_WANTS_FINDINGS) report(job, host, clause, after - 1);
      // The editor's code action runs the pass again with one finding as the focus.
      if (job->focus.kind == RESOLINT_ANCHOR_FILE || job->focus.index == clause)
        members[clause] = RESOLINT_MEMBER_REDUNDANT;
      break;
    }
  }
  return RESOLINT_RUN_COMPLETE;
}

static uint32_t run(const void *data, const ResolintJob *job, const ResolintHost *host) {
  (void)data;
  uint32_t *unit_after = calloc(resolint_lit_table_length(job), sizeof *unit_after);
  // All members start as RESOLINT_MEMBER_UNDECIDED. The spare one keeps the size above 0.
  uint8_t *members = calloc(job->formula.clause_count + 1, sizeof *members);
  uint32_t status = RESOLINT_RUN_FAILED;
  if (unit_after && members) {
    status = mark(job, host, unit_after, members);
    host->offer_subset(host->context, members, job->formula.clause_count, 0);
  } else {
    host->log(host->context, RESOLINT_SEVERITY_ERROR, "out of memory");
  }
  free(unit_after);
  free(members);
  return status;
}

static const ResolintPassDescriptor pass = {
    .name = "drop-satisfied",
    .summary = "Removes the clauses that a unit clause satisfies",
    .kind = RESOLINT_PASS_FORMULA_TO_SUBSET,
    .flags = RESOLINT_PASS_LINTS,
    .run = run,
};

static const ResolintCodeDescriptor code = {
    .code = CODE,
    .summary = "A clause that a unit clause satisfies",
    .explanation = "One literal of this clause is also a clause by itself, so this clause rules out no "
                   "further assignment.\n\nThe fix removes it. The formula keeps the same models.",
    .fix_title = "Remove satisfied clause",
    .severity = RESOLINT_SEVERITY_INFO,
    .flags = RESOLINT_CODE_FADED,
};

static const ResolintPluginDescriptor plugin = {
    .abi_major = RESOLINT_ABI_MAJOR,
    .abi_minor = RESOLINT_ABI_MINOR,
    .size = sizeof(ResolintPluginDescriptor),
    .name = "example-c",
    .version = "1.0.0",
    .pass_count = 1,
    .passes = &pass,
    .code_count = 1,
    .codes = &code,
};

RESOLINT_ENTRY(resolint_plugin_entry) { return &plugin; }
