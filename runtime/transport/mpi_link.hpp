#pragma once

#include <memory>

#include <gasworks/runtime/transport/link.hpp>

namespace gasworks::detail {

/// Joins the job that mpirun or srun started. Throws a UsageError in a build without MPI.
std::unique_ptr<Link> join_over_mpi();

}  // namespace gasworks::detail
