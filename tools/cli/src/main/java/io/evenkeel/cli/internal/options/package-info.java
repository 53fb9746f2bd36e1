/** Options that several commands share. */
@NullMarked
package io.evenkeel.cli.internal.options;

import org.jspecify.annotations.NullMarked;
