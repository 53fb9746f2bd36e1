/** The paper's experiments that need no Storm. */
@NullMarked
package io.evenkeel.cli.internal.bench.paper;

import org.jspecify.annotations.NullMarked;
