/** What a coordinator stores. Names and fields here are a stored format. */
@NullMarked
package io.evenkeel.controller.internal.journal;

import org.jspecify.annotations.NullMarked;
