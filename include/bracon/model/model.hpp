// What a model is: a class with these members, turned into a Model by `make_model`.
//
//     static Description describe();
//     M(const Parameters&, const Stream& random);   the state at time 0
//     void step(const Stream& random);              on to the next recorded time
//     void observe(Observer&) const;
//     void state(Archive&);                         all that `step` changes, for checkpoints
//     bool settled() const;                         optional: no observation can change any more
//
// A model whose steps are long may have `bool step(const Stream&, const Interval&)` instead. It is
// called with the same arguments until it returns true, and can be checkpointed between calls.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bracon/core/archive.hpp"
#include "bracon/model/description.hpp"
#include "bracon/model/observer.hpp"
#include "bracon/random/stream.hpp"

namespace bracon {

/// From one recorded time to the next.
struct Interval {
  double from;
  double to;
};

/// Thrown by a model to end its replicate with an expected outcome, such as the population limit.
struct Halt {
  Outcome outcome;
  std::string reason = {};  ///< optional; the result keeps it among its errors
};

/// One replicate of any model.
class Simulation {
 public:
  virtual ~Simulation() = default;
  virtual bool step(const Stream& random, const Interval& interval) = 0;
  virtual void observe(Observer& observer) const = 0;
  virtual void state(Archive& archive) = 0;
  virtual bool settled() const = 0;
};

/// What a model's code said of one scenario, as a result keeps it.
struct StoredScenario {
  ScenarioValues values;
  /// A counterpart has null `equations` if only that code has them.
  std::shared_ptr<const MeanField> mean_field;
  std::string note = {};  ///< what a reader should know to be missing
};

struct WrittenModel;  // model/written.hpp

struct Model {
  Description description;
  std::function<std::unique_ptr<Simulation>(const Parameters&, const Stream&)> start;
  /// Set, in place of all code, in a model that is known only from a result. It cannot be run.
  std::function<StoredScenario(std::uint64_t scenario)> stored = {};
  /// Set in a model that each experiment writes for itself. In a catalogue, the other members are
  /// then those of an example.
  std::shared_ptr<const WrittenModel> written = {};
};

/// The models that a program offers.
using Catalogue = std::vector<Model>;

namespace detail {

// clang-format off
template <class M> concept describes = requires { { M::describe() } -> std::same_as<Description>; };
template <class M> concept starts = std::constructible_from<M, const Parameters&, const Stream&>;
template <class M> concept steps_whole = requires(M m, const Stream& s) { m.step(s); };
template <class M> concept steps_in_parts = requires(M m, const Stream& s, const Interval& i) {
  { m.step(s, i) } -> std::same_as<bool>;
};
template <class M> concept observes = requires(const M m, Observer& o) { m.observe(o); };
template <class M> concept saves = requires(M m, Archive& a) { m.state(a); };
template <class M> concept settles = requires(const M m) { m.settled(); };
// clang-format on

}  // namespace detail

/// The Simulation that runs a model class, for models whose description is made at run time.
template <class M>
class SimulationOf final : public Simulation {
  static_assert(detail::steps_whole<M> || detail::steps_in_parts<M>,
                "a model needs the member: void step(const bracon::Stream&)");
  static_assert(detail::observes<M>,
                "a model needs the member: void observe(bracon::Observer&) const");
  static_assert(detail::saves<M>, "a model needs the member: void state(bracon::Archive&)");

 public:
  template <class... Arguments>
  explicit SimulationOf(const Arguments&... arguments) : model_(arguments...) {}

  bool step(const Stream& random, const Interval& interval) override {
    if constexpr (detail::steps_in_parts<M>) {
      return model_.step(random, interval);
    } else {
      if constexpr (detail::steps_whole<M>) model_.step(random);
      return true;
    }
  }
  void observe(Observer& observer) const override {
    if constexpr (detail::observes<M>) model_.observe(observer);
  }
  void state(Archive& archive) override {
    if constexpr (detail::saves<M>) model_.state(archive);
  }
  bool settled() const override {
    if constexpr (detail::settles<M>) return model_.settled();
    return false;
  }

 private:
  M model_;
};

template <class M>
Model make_model() {
  static_assert(detail::describes<M>,
                "a model needs the member: static bracon::Description describe()");
  static_assert(detail::starts<M>,
                "a model needs a constructor from (const bracon::Parameters&, const "
                "bracon::Stream&)");
  Model model;
  if constexpr (detail::describes<M> && detail::starts<M>) {
    model.description = M::describe();
    model.start = [](const Parameters& parameters, const Stream& random) {
      return std::make_unique<SimulationOf<M>>(parameters, random);
    };
  }
  return model;
}

}  // namespace bracon
