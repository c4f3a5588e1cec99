// A model that can be made to throw, and whose members can be left out one by one.
#include <stdexcept>

#include <bracon/program.hpp>

struct Walk {
#ifndef WITHOUT_describe
  static bracon::Description describe() {
    return {.name = "walk",
            .summary = "A random walk that may meet a cliff",
            .parameters = {bracon::Parameter::real("cliff", 1e9, bracon::positive, "where it is")},
            .series = {{"position", "how far it has come"}}};
  }
#endif
#ifndef WITHOUT_constructor
  Walk(const bracon::Parameters& parameters, const bracon::Stream& /*random*/)
      : cliff(parameters.real("cliff")) {}
#endif
#ifndef WITHOUT_step
  void step(const bracon::Stream& random) {
    position += random.uniform(0);
    if (position > cliff) throw std::runtime_error("fell off the cliff");
  }
#endif
#ifndef WITHOUT_observe
  void observe(bracon::Observer& observer) const { observer.series("position", position); }
#endif
#ifndef WITHOUT_state
  void state(bracon::Archive& archive) { archive(position); }
#endif

  double cliff = 0;
  double position = 0;
};

int main(int argc, char** argv) {
  return bracon::run_program(argc, argv, {bracon::make_model<Walk>()});
}
