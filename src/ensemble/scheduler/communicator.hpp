// The ranks of a run. MPI's own waits spin on a core, so none is used: these sleep between looks.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "ensemble/machine.hpp"

namespace bracon::ensemble {

/// For the thread that made it.
class Communicator {
 public:
  struct Message {
    int sender;
    Bytes bytes;
  };

  /// Starts MPI only if the launcher offers it to more than one process. See shut_down_mpi.
  explicit Communicator(const Launcher& launcher);
  ~Communicator();
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  /// Does not wait. Messages to one rank arrive in order.
  void send(int rank, Bytes bytes);
  /// The next message that has arrived, if any has.
  std::optional<Message> receive();

  /// Every rank calls these together. Rank 0's bytes go to all; all ranks' bytes go to rank 0.
  Bytes broadcast(Bytes bytes);
  std::vector<Bytes> gather(const Bytes& bytes);

  /// Ends all ranks, for when this one cannot do its part.
  void abort_if_shared(const char* message) const;

 private:
  struct PendingSends;
  std::unique_ptr<PendingSends> pending_;
  int rank_ = 0;
  int size_ = 1;
};

/// Every process calls this last, with all its output written. If MPI was started and then takes
/// too long to shut down, the process ends here with `exit_code`.
void shut_down_mpi(int exit_code);

}  // namespace bracon::ensemble
