#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "dynamics/steppers.hpp"

namespace bracon {

struct DormandPrince::Odeint {
  boost::numeric::odeint::runge_kutta_dopri5<std::vector<double>> stepper;
};

DormandPrince::DormandPrince() : odeint_(std::make_unique<Odeint>()) {}
DormandPrince::~DormandPrince() = default;

void DormandPrince::step(const Rates& rates, const Step& from, double time, double length,
                         Step& to) {
  const auto system = [&rates](const auto& state, auto& out, double now) {
    rates(state, out, now);
  };
  odeint_->stepper.do_step(system, from.state, from.rates, time, to.state, to.rates, length,
                           to.error);
}

void DormandPrince::midpoint(const Step& from, double length, const Step& to,
                             std::vector<double>& state) const {
  odeint_->stepper.calc_state(length / 2, state, from.state, from.rates, 0.0, to.state, to.rates,
                              length);
}

}  // namespace bracon
