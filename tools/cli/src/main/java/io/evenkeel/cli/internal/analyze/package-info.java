/** What a trace would gain from balancing. */
@NullMarked
package io.evenkeel.cli.internal.analyze;

import org.jspecify.annotations.NullMarked;
