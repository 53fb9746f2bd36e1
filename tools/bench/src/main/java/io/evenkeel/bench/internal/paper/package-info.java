/** The paper's experiments that need no Storm. */
@NullMarked
package io.evenkeel.bench.internal.paper;

import org.jspecify.annotations.NullMarked;
