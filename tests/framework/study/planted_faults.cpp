// A user's program that finds components, with a switch for each fault that `check` must catch.
#include <atomic>

#include <gasworks/gasworks.hpp>

namespace {

enum class Fault : std::uint8_t {
  none,
  order,
  commutative,
  associative,
  serialisation,
  oscillation,
  endless,
  throws
};

/// Combiners and `serialize` cannot see the program.
std::atomic<Fault> planted;

struct Components {
  struct VertexData {
    template <class Archive>
    void serialize(Archive& archive) {
      archive(label, history);
      if (planted != Fault::serialisation) archive(first_heard);
    }
    std::uint64_t label = 0;
    std::uint64_t first_heard = 0;
    std::string history;
  };
  struct Gather {
    Gather& operator+=(const Gather& other) {
      if (planted == Fault::commutative) {
        least = other.least;
      } else if (planted == Fault::associative && least != nothing && other.least != nothing) {
        least = (least + other.least) / 2;
      } else {
        least = std::min(least, other.least);
      }
      return *this;
    }
    std::uint64_t least = nothing;
  };
  static constexpr std::uint64_t nothing = ~std::uint64_t{0};

  Fault fault = Fault::none;

  void options(gasworks::Options& options) {
    using enum Fault;
    options.choice("fault", fault,
                   {{"none", none},
                    {"order", order},
                    {"commutative", commutative},
                    {"associative", associative},
                    {"serialisation", serialisation},
                    {"oscillation", oscillation},
                    {"endless", endless},
                    {"throws", throws}},
                   "what to get wrong");
  }

  VertexData init(auto vertex) const {
    planted = fault;
    return {.label = vertex.id(), .first_heard = nothing, .history = "new"};
  }
  Gather gather(auto edge) const { return {edge.other().data().label}; }
  bool apply(auto vertex, const Gather& heard) const {
    VertexData& data = vertex.data();
    if (fault == Fault::oscillation) {  // two neighbours that copy each other swap for ever
      return heard.least != nothing && std::exchange(data.label, heard.least) != heard.least;
    }
    if (fault == Fault::endless) return ++data.first_heard != nothing;
    if (data.first_heard == nothing) {
      // On a path with sorted ids, only lock-step makes the first label heard a neighbour's own.
      if (fault == Fault::throws && heard.least + 1 < vertex.id())
        throw gasworks::Error("a label came early");
      data.first_heard = heard.least;
    }
    if (heard.least >= data.label) return false;
    data.label = heard.least;
    return true;
  }
  void scatter(auto edge) const { edge.other().signal(); }

  void vertex_columns(auto& rows) const {
    rows.column("label", [&](auto vertex) {
      return fault == Fault::order ? vertex.data().first_heard : vertex.data().label;
    });
  }
};

}  // namespace

int main(int argc, char** argv) { return gasworks::main<Components>(argc, argv); }
