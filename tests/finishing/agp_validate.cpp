// Checks the AGP on standard input with NCBI's validator, and prints its errors and warnings.
// Debian's ncbi-blast+ has the library but no headers, so the few members used are declared here,
// each class with more room than it needs.
#include <iostream>
#include <map>
#include <string>

enum ENcbiOwnership { eNoOwnership };

namespace ncbi {
template <class Position> class CRangeCollection {};
class CMapCompLen : std::map<std::string, int> {
    char room[256] = {};
};
using Gaps = std::map<std::string, CRangeCollection<unsigned>>;

struct CAgpErrEx {
    CAgpErrEx(std::ostream* out, bool xml, ENcbiOwnership);
    alignas(16) char room[65536];
};
struct CAgpReader {
    enum EFinalize { eFinalize_No, eFinalize_Yes };
    int ReadStream(std::istream&, EFinalize);
};
struct CAgpValidateReader : CAgpReader {
    CAgpValidateReader(CAgpErrEx&, CMapCompLen&, Gaps&);
    void PrintTotals(std::ostream&, bool xml);
    alignas(16) char room[65536];
};
}  // namespace ncbi

int main() {
    auto errors = new ncbi::CAgpErrEx(&std::cout, false, eNoOwnership);
    auto reader = new ncbi::CAgpValidateReader(*errors, *new ncbi::CMapCompLen, *new ncbi::Gaps);
    reader->ReadStream(std::cin, ncbi::CAgpReader::eFinalize_Yes);
    // Some checks are of the whole file, and come with the totals.
    reader->PrintTotals(std::cout, false);
}
