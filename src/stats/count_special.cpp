#include "stats/count_special.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace bracon {
namespace {

namespace count_policies = boost::math::policies;
// Far out in a tail, the limit is the right answer and no cause for an exception.
using CountPolicy =
    count_policies::policy<count_policies::promote_double<false>,
                           count_policies::overflow_error<count_policies::ignore_error>,
                           count_policies::evaluation_error<count_policies::ignore_error>>;

}  // namespace

double count_tail(const CountDistribution& counts, double count, CountSide side) {
  const bool below = side == CountSide::below;
  if (count == 0) return below ? 0 : 1;
  if (std::isinf(count)) return below ? 1 : 0;
  const double x = counts.inverse_k * counts.mean;
  if (counts.inverse_k * (count + counts.mean) < 1e-16) {
    return below ? boost::math::gamma_q(count, counts.mean, CountPolicy())
                 : boost::math::gamma_p(count, counts.mean, CountPolicy());
  }
  const double k = 1 / counts.inverse_k;
  // Pass whichever of p and 1 - p is small, and so known to full precision.
  const double first = x < 1 ? count : k;
  const double second = x < 1 ? k : count;
  const double p = (x < 1 ? x : 1) / (1 + x);
  return below == (x < 1) ? boost::math::ibetac(first, second, p, CountPolicy())
                          : boost::math::ibeta(first, second, p, CountPolicy());
}

double chi_square_tail(double statistic, double degrees_of_freedom) {
  if (statistic <= 0) return 1;
  if (std::isinf(statistic)) return 0;
  return boost::math::gamma_q(degrees_of_freedom / 2, statistic / 2, CountPolicy());
}

double bracketed_zero(const std::function<double(double)>& f, double low, double high,
                      double at_low, double at_high) {
  std::uintmax_t evaluations = 200;
  const auto [left, right] = boost::math::tools::toms748_solve(
      f, low, high, at_low, at_high, boost::math::tools::eps_tolerance<double>(46), evaluations);
  return (left + right) / 2;
}

}  // namespace bracon
