#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

#include "bracon/stats/estimate.hpp"

namespace bracon {
namespace {

using StudentInDoubles = boost::math::students_t_distribution<
    double, boost::math::policies::policy<boost::math::policies::promote_double<false>>>;

}  // namespace

double student_critical(double confidence, double degrees_of_freedom) {
  return quantile(complement(StudentInDoubles(degrees_of_freedom), (1 - confidence) / 2));
}

double student_p(double t, double degrees_of_freedom) {
  return 2 * cdf(complement(StudentInDoubles(degrees_of_freedom), std::abs(t)));
}

double normal_critical(double confidence) {
  return quantile(complement(boost::math::normal(), (1 - confidence) / 2));
}

}  // namespace bracon
