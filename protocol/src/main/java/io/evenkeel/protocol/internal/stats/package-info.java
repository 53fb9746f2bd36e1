/** What tasks measure for each key, and the compact form in which they report it. */
@NullMarked
package io.evenkeel.protocol.internal.stats;

import org.jspecify.annotations.NullMarked;
