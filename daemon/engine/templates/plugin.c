// A plugin for resolint. The comments of resolint.h are the reference; start at ResolintRewriteExtension.

#include "resolint.h"

// Gets a valid proof, and offers another of the same formula. resolint checks it, and keeps it if it is smaller.
static uint32_t run(const void *data, const ResolintJob *job, const ResolintHost *host) {
  (void)data;
  const ResolintRewriteExtension *rewrite = host->extension(host->context, RESOLINT_REWRITE_EXTENSION);
  void *rewriter = rewrite ? rewrite->create(job) : NULL;
  if (!rewriter) {
    host->log(host->context, RESOLINT_SEVERITY_ERROR, "this resolint cannot rewrite the proof");
    return RESOLINT_RUN_FAILED;
  }
  uint64_t least_hints = (uint64_t)job->options[0].integer;
  bool goes_on = true;
  for (uint64_t step = 0; step < job->proof.step_count; step++) {
    ResolintChain chain;
    // Unless an earlier step went wrong, this fails only for a step that no later one needs any more.
    if (!rewrite->replay(rewriter, step, &chain)) continue;
    // Once it is time to stop, the remaining steps stay as they are.
    goes_on = goes_on && host->add_work(host->context, chain.clause_count) && !host->should_stop(host->context);
    if (goes_on && chain.clause_count >= least_hints) {
      // Your idea goes here. The chain has clauses and their pivots, and `rewrite->clause` gives their literals.
      // `rewrite->replay_with` finds the chain of other clauses, and makes it the one that is committed.
    }
    rewrite->commit(rewriter, step);
  }
  rewrite->offer(rewriter, host);
  rewrite->destroy(rewriter);
  return goes_on ? RESOLINT_RUN_COMPLETE : RESOLINT_RUN_PARTIAL;
}

static const ResolintOptionDescriptor option = {
    .name = "least-hints",
    .help = "Shorter steps stay as they are",
    .default_value = "2",
    .kind = RESOLINT_OPTION_INTEGER,
    .minimum = 1,
    .maximum = 1000000,
};

static const ResolintPassDescriptor pass = {
    .name = "@NAME@",
    .summary = "Says in a line what the pass does",
    .kind = RESOLINT_PASS_PROOF_TO_PROOF,
    .option_count = 1,
    .options = &option,
    .run = run,
};

static const ResolintPluginDescriptor plugin = {
    .abi_major = RESOLINT_ABI_MAJOR,
    .abi_minor = RESOLINT_ABI_MINOR,
    .size = sizeof(ResolintPluginDescriptor),
    .name = "@NAME@",
    .version = "0.1.0",
    .pass_count = 1,
    .passes = &pass,
};

RESOLINT_ENTRY(resolint_plugin_entry) { return &plugin; }
