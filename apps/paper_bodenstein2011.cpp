#include "cycles/closures/paper.hpp"
#include "cycles/report/publish.hpp"
#include "paper.hpp"

namespace dyntrade::cli {
namespace {

const Paper bodenstein2011_paper("bodenstein2011", "Bodenstein (2011), Closing Large Open Economy Models",
                                 [](const PaperRequest& request, const Communicator& ranks) {
                                   cycles::publish_report(ranks, "bodenstein2011", request.out(),
                                                          cycles::closures::reproduce_paper);
                                 });

}  // namespace
}  // namespace dyntrade::cli
