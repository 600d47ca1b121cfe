# What Doxygen does not see of a header. Lines are emptied and not deleted, so that its messages name the right ones.

# The opening comment, which it would take for that of the namespace.
0,/^#pragma once/ s/.*//

# The details inside a public header.
/^namespace detail \{/,/^\}  \/\/ namespace detail/ s/.*//

# Explicit instantiations, and what only the derived classes use.
/^extern template/ s/.*//
s/^ protected:/ private:/
