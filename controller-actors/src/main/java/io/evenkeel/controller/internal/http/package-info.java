/** What a node serves over HTTP: the workers' link and the API. */
@NullMarked
package io.evenkeel.controller.internal.http;

import org.jspecify.annotations.NullMarked;
