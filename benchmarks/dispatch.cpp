// How many requests for work rank 0 answers in a second:
//
//     mpirun -np 2 build/benchmarks/dispatch
//
// Rank 0 runs the real dispatcher over the real transport. Rank 1 plays 10,000 ranks, each of which
// asks again as soon as it is answered.
#include "ensemble/scheduler/dispatch.hpp"

#include <fmt/core.h>

#include "ensemble/machine/timing.hpp"
#include "ensemble/scheduler/communicator.hpp"
#include "ensemble/scheduler/worker.hpp"

namespace {

using namespace bracon::ensemble;

constexpr int played_ranks = 10'000;
constexpr std::uint64_t all_requests = 1'000'000;
/// More would only fill the one pair of ranks' buffers, which real ranks do not share.
constexpr std::uint64_t most_unanswered = 64;

template <class Content>
struct Addressed {
  int rank = 0;
  Content content;
  void state(bracon::Archive& archive) { archive(rank, content); }
};

void answer(Communicator& world) {
  Dispatcher dispatcher(TaskSet({0, 1'000'000'000}), std::vector<std::uint64_t>(played_ranks, 1));
  dispatcher.take_instructions();
  const Stopwatch watch;
  for (std::uint64_t answered = 0; answered < all_requests;) {
    const std::optional<Communicator::Message> message = world.receive();
    if (!message) continue;
    const auto report = unpack<Addressed<Report>>(message->bytes);
    dispatcher.receive(report.rank, report.content.request);
    for (auto& [rank, instruction] : dispatcher.take_instructions()) {
      Addressed<Instruction> addressed{rank, std::move(instruction)};
      world.send(1, pack(addressed));
      ++answered;
    }
  }
  fmt::print("{:.0f} requests a second\n", all_requests / watch.seconds());
}

void ask(Communicator& world) {
  for (std::uint64_t asked = 0, answered = 0; answered < all_requests;) {
    if (asked < all_requests && asked < answered + most_unanswered) {
      Addressed<Report> report{static_cast<int>(asked % played_ranks), {}};
      report.content.request.wanted = 8;
      report.content.request.assignments_received = asked / played_ranks + 1;
      world.send(0, pack(report));
      ++asked;
    } else if (world.receive()) {
      ++answered;
    }
  }
}

int measure() {
  Communicator world(Launcher::detect());
  if (world.size() != 2) {
    fmt::print(stderr, "start it with mpirun -np 2\n");
    return 2;
  }
  if (world.is_root()) {
    answer(world);
  } else {
    ask(world);
  }
  return 0;
}

}  // namespace

int main() {
  const int code = measure();
  shut_down_mpi(code);
  return code;
}
