#pragma once

#include <gasworks/internal/blocks/blocks.hpp>
#include <gasworks/internal/command/job.hpp>
#include <gasworks/internal/command/text.hpp>

namespace gasworks {

/// The blocks for a job's graph and its `--partition`. Their count and the time that they took join its
/// report.
inline Blocks blocks_for(Job& job, const Partitioner& partitioner = {}) {
  Blocks blocks = blocks_for(job.graph(), job.run_options(), partitioner);
  job.add({.prepare_seconds = blocks.prepare_seconds()});
  job.result("blocks", blocks.count());
  job.say("blocks", with_commas(blocks.count()));
  return blocks;
}

}  // namespace gasworks
