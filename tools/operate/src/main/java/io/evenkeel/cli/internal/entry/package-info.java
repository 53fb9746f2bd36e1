/** From a command line to an exit status, for the full command and the controller's own. */
@NullMarked
package io.evenkeel.cli.internal.entry;

import org.jspecify.annotations.NullMarked;
