#include "ensemble/scheduler/communicator.hpp"

#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <mutex>
#include <numeric>
#include <string>
#include <thread>
#include <utility>

#include "ensemble/machine.hpp"

namespace bracon::ensemble {
namespace {

/// By a Communicator, and not by a program that links this library.
bool mpi_started = false;

bool completed(MPI_Request& request) {
  int done = 0;
  MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  return done != 0;
}

void sleep_until_completed(MPI_Request& request) {
  // Each look moves a collective on by one step at most, so look several times on waking.
  for (const Stopwatch watch;;) {
    for (int look = 0; look < 16; ++look) {
      if (completed(request)) return;
    }
    std::this_thread::sleep_for(Seconds(std::clamp(watch.seconds() / 16, 50e-6, 10e-3)));
  }
}

}  // namespace

struct Communicator::PendingSends {
  struct Sending {
    Bytes bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  std::deque<Sending> sending;
};

Communicator::Communicator(const Launcher& launcher) : pending_(std::make_unique<PendingSends>()) {
  if (!launcher.offers_mpi || launcher.copies == 1) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  mpi_started = true;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

Communicator::~Communicator() {
  for (PendingSends::Sending& sending : pending_->sending) sleep_until_completed(sending.request);
}

void Communicator::send(int rank, Bytes bytes) {
  PendingSends::Sending& sending =
      pending_->sending.emplace_back(PendingSends::Sending{std::move(bytes)});
  MPI_Isend(sending.bytes.data(), static_cast<int>(sending.bytes.size()), MPI_BYTE, rank, 0,
            MPI_COMM_WORLD, &sending.request);
}

std::optional<Communicator::Message> Communicator::receive() {
  if (size_ == 1) return std::nullopt;
  std::deque<PendingSends::Sending>& sending = pending_->sending;
  while (!sending.empty() && completed(sending.front().request)) sending.pop_front();

  int arrived = 0;
  MPI_Status status;
  // A probe that finds nothing may have taken in the message that the next one finds.
  for (int look = 0; look < 2 && arrived == 0; ++look) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
  }
  if (arrived == 0) return std::nullopt;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, Bytes(size)};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, message.sender, 0, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

Bytes Communicator::broadcast(Bytes bytes) {
  if (size_ == 1) return bytes;
  MPI_Request request = MPI_REQUEST_NULL;
  int size = static_cast<int>(bytes.size());
  MPI_Ibcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD, &request);
  sleep_until_completed(request);
  bytes.resize(size);
  MPI_Ibcast(bytes.data(), size, MPI_BYTE, 0, MPI_COMM_WORLD, &request);
  sleep_until_completed(request);
  return bytes;
}

std::vector<Bytes> Communicator::gather(const Bytes& bytes) {
  if (size_ == 1) return {bytes};
  MPI_Request request = MPI_REQUEST_NULL;
  const int size = static_cast<int>(bytes.size());
  std::vector<int> sizes(is_root() ? size_ : 0);
  MPI_Igather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, 0, MPI_COMM_WORLD, &request);
  sleep_until_completed(request);

  std::vector<int> starts(sizes.size() + 1);
  std::partial_sum(sizes.begin(), sizes.end(), starts.begin() + 1);
  Bytes all(starts.back());
  MPI_Igatherv(bytes.data(), size, MPI_BYTE, all.data(), sizes.data(), starts.data(), MPI_BYTE, 0,
               MPI_COMM_WORLD, &request);
  sleep_until_completed(request);
  std::vector<Bytes> each;
  each.reserve(sizes.size());
  for (std::size_t rank = 0; rank < sizes.size(); ++rank) {
    each.emplace_back(all.begin() + starts[rank], all.begin() + starts[rank + 1]);
  }
  return each;
}

void Communicator::abort_if_shared(const char* message) const {
  if (size_ == 1) return;
  say("rank " + std::to_string(rank_) + ": " + message);
  MPI_Abort(MPI_COMM_WORLD, 1);
}

void shut_down_mpi(int exit_code) {
  if (!std::exchange(mpi_started, false)) return;
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);  // rank 0 may still be printing the summary
  sleep_until_completed(request);

  // MPICH 4.0 over UCX's TCP can wait for ever in MPI_Finalize
  // (github.com/pmodels/mpich/pull/6596), and the job would hold its nodes until its time limit.
  // Rank 0 goes first: its code counts.
  const Seconds patience(20 + size / 100.0 + (rank == 0 ? 0 : 2));
  std::timed_mutex finalizing;
  std::unique_lock lock(finalizing);
  std::thread watchdog([&] {
    if (std::unique_lock(finalizing, patience).owns_lock()) return;
    if (rank == 0)
      say("warning: MPI did not shut down, so the ranks end without it; nothing is lost");
    std::_Exit(exit_code);
  });
  MPI_Finalize();
  lock.unlock();
  watchdog.join();
}

}  // namespace bracon::ensemble
