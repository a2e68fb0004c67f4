#pragma once

#include <functional>

#include <gasworks/runtime/launch/launch.hpp>
#include <gasworks/runtime/transport/mesh.hpp>

namespace gasworks::detail {

using WorkerBody = std::function<int(const Context&)>;

/// Makes the transport. See MeshOptions for `abandon`.
std::shared_ptr<Mesh> make_mesh(std::unique_ptr<Link> link, const LaunchOptions& options,
                                std::function<void(const Outcome&)> abandon);

/// Checks that all workers run the same job, runs `body`, and gives the outcome of the whole job.
Outcome run_worker(const std::shared_ptr<Mesh>& mesh, const LaunchOptions& options, const WorkerBody& body);

/// Describes the exception that is being handled.
Outcome outcome_of_exception();

}  // namespace gasworks::detail
