#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bracon/model/model.hpp"
#include "models/spatial_sir/paths.hpp"
#include "models/spatial_sir/settings.hpp"
#include "models/spatial_sir/tally.hpp"

namespace bracon::sir {

/// How long a list of possible contacts lasts, for `size` individuals: for ever if they are still.
/// Its length changes the cost and the draws, but not the law of the epidemic.
double contact_window(const Settings& settings, double size);

/// Event by event under a kernel of limited reach, among still or run-and-tumble individuals.
///
/// Everyone has at most one event ahead. An infectious individual's removal is drawn at infection,
/// and with it the first contact with each susceptible neighbour before then; a susceptible keeps
/// the earliest. No event is ever rejected, however high the rates or uneven the density.
///
/// Among movers, contacts are drawn for one window at a time, by thinning, between those who are
/// within reach + 2 speed window at its start.
class ExactLocal {
 public:
  ExactLocal(const Parameters& parameters, const Stream& random);

  bool step(const Stream& /*unused*/, const Interval& interval);
  void observe(Observer& observer) const;
  void state(Archive& archive);
  bool settled() const;

 private:
  struct Fate {
    double time = never;  ///< of infection, removal or waning, according to health
    Case illness;
    std::uint32_t infector = 0;
  };
  struct Event {
    double time;
    std::uint64_t who;
    bool operator>(const Event& other) const { return time > other.time; }
  };

  void index_places();
  double window_end() const;
  void open_window();
  void prefetch(std::size_t who) const;
  void happen(const Event& event);
  void schedule(std::size_t who, double time);
  void schedule_at_rate(std::size_t who, double now, double rate);
  void drop_overtaken_events();
  void meet_neighbours(std::size_t who, double now);
  void draw_contact(std::size_t infector, std::size_t target, double distance, double now);
  double first_arrival(double rate, double from, double until);
  Point place(std::size_t who, double time) const;

  Settings settings_;
  InitialPopulation people_;  ///< places at the start of the window, and health now
  double window_;
  double margin_;  ///< how much nearer two individuals can come within a window
  NeighbourSearch search_;

  Tally tally_;
  Engine engine_;
  std::optional<Paths> paths_;
  std::vector<Fate> fates_;
  std::vector<Event> agenda_;  ///< a heap; an entry counts only while it matches its owner's fate
  std::uint64_t windows_opened_ = 0;
  double spare_hazard_;  ///< an exponential draw, less the hazard that has passed without arrival

  std::vector<Neighbour> neighbours_;
  std::uint64_t work_ = 0;  ///< since the last chance of a checkpoint
};

}  // namespace bracon::sir
