#pragma once

#include "contender.hpp"

#include <pyknos/formats/detail/chunk_shares.hpp>
#include <pyknos/matrix/compress.hpp>
#include <pyknos/matrix/decompress.hpp>

namespace pyknos::bench {

/// Pyknos as a contender, which calls multiply(matrix, x, y).
template <class Scalar, class Space, class Multiply>
Contender<Scalar, Space> compressed_on(const std::string& name, const Options& options, const Multiply& multiply) {
  return {name, [options, multiply](const Crs<Scalar, Space>& a) {
            using Values = Vector<Scalar, Space>;
            const auto matrix = compress(a, options);
            Prepared<Scalar, Space> prepared{
                detail::Access::storage(matrix).encoding.name(), matrix.bytes(),
                [matrix, multiply](const Values& x, const Values& y) { multiply(matrix, x, y); }};
            prepared.update = [matrix, a] { update_values(matrix, a); };
            prepared.busiest = detail::busiest_share(detail::HostEncoding(detail::Access::storage(matrix)), 64);
            if (detail::may_lose(options.values, options.loss)) {
              prepared.after_loss = [matrix] { return decompress<Crs<Scalar, Space>>(matrix); };
            }
            return prepared;
          }};
}

}  // namespace pyknos::bench
