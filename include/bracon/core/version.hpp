#pragma once

#include <string_view>

namespace bracon {

/// "0.1.0", say.
std::string_view version();
/// The git commit that was built, with "-dirty" after it if files had been changed, or "unknown".
std::string_view commit();
/// "GNU 12.2.0", say.
std::string_view compiler();

}  // namespace bracon
