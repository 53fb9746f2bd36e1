/** Storm inside this JVM, for as long as a command runs. */
@NullMarked
package io.evenkeel.cli.internal.embedded;

import org.jspecify.annotations.NullMarked;
