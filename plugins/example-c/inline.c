// An example plugin in C that rewrites steps. If the conflict of a step is a lemma that nothing else cites, the step
// can run on through that lemma's hints. The lemma and its literals then go.
//
//     cc -O2 -shared -fPIC -I FOLDER_OF_THE_HEADER inline.c -o libinline.so
//     resolint plugins test libinline.so

#include <stdlib.h>
#include <string.h>

#include "resolint.h"

// Makes the current chain that of the step with its last hint replaced, unless that would be too long.
static void inline_conflict(const ResolintJob *job, const ResolintRewriteExtension *rewrite, void *rewriter,
                            uint64_t step, const ResolintChain *chain) {
  const ResolintProof *proof = &job->proof;
  uint32_t conflict = resolint_hint_clause(proof->hints[proof->hint_starts[step + 1] - 1]);
  if (conflict < job->formula.clause_count || rewrite->use_counts(rewriter)[conflict] != 1) return;
  // An earlier change may have let the chain end sooner.
  if (rewrite->image(rewriter, conflict) != chain->clauses[chain->clause_count - 1]) return;

  const uint64_t *inner = proof->hint_starts + (conflict - job->formula.clause_count);
  uint64_t count = chain->clause_count - 1, most = count + inner[1] - inner[0];
  uint32_t *clauses = most <= (uint64_t)job->options[0].integer ? malloc(most * sizeof *clauses) : NULL;
  if (!clauses) return;
  memcpy(clauses, chain->clauses, count * sizeof *clauses);
  for (uint64_t position = inner[0]; position < inner[1]; position++) {
    uint32_t image = rewrite->image(rewriter, resolint_hint_clause(proof->hints[position]));
    if (image != RESOLINT_NO_CLAUSE) clauses[count++] = image;
  }
  // If this finds no conflict, the current chain stays as it is.
  rewrite->replay_with(rewriter, chain->literals, chain->literal_count, clauses, count, NULL);
  free(clauses);
}

static uint32_t run(const void *data, const ResolintJob *job, const ResolintHost *host) {
  (void)data;
  const ResolintRewriteExtension *rewrite = host->extension(host->context, RESOLINT_REWRITE_EXTENSION);
  void *rewriter = rewrite ? rewrite->create(job) : NULL;
  if (!rewriter) {
    host->log(host->context, RESOLINT_SEVERITY_ERROR, "this resolint cannot rewrite the proof");
    return RESOLINT_RUN_FAILED;
  }
  bool goes_on = true;
  for (uint64_t step = 0; step < job->proof.step_count; step++) {
    ResolintChain chain;
    if (!rewrite->replay(rewriter, step, &chain)) continue;
    // Once it is time to stop, the remaining steps stay as they are.
    goes_on = goes_on && host->add_work(host->context, chain.clause_count) && !host->should_stop(host->context);
    if (goes_on) inline_conflict(job, rewrite, rewriter, step, &chain);
    rewrite->commit(rewriter, step);
  }
  rewrite->offer(rewriter, host);
  rewrite->destroy(rewriter);
  return goes_on ? RESOLINT_RUN_COMPLETE : RESOLINT_RUN_PARTIAL;
}

static const ResolintOptionDescriptor option = {
    .name = "most-hints",
    .help = "No step grows to more hints than this",
    .default_value = "1000",
    .kind = RESOLINT_OPTION_INTEGER,
    .minimum = 1,
    .maximum = 1000000,
};

static const ResolintPassDescriptor pass = {
    .name = "inline-conflicts",
    .summary = "Merges a lemma into the only step that cites it, if it is the conflict there",
    .kind = RESOLINT_PASS_PROOF_TO_PROOF,
    .option_count = 1,
    .options = &option,
    .run = run,
};

static const ResolintPluginDescriptor plugin = {
    .abi_major = RESOLINT_ABI_MAJOR,
    .abi_minor = RESOLINT_ABI_MINOR,
    .size = sizeof(ResolintPluginDescriptor),
    .name = "example-inline",
    .version = "1.0.0",
    .pass_count = 1,
    .passes = &pass,
};

RESOLINT_ENTRY(resolint_plugin_entry) { return &plugin; }
