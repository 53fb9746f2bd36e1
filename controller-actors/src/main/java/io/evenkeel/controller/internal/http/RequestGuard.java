package io.evenkeel.controller.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides who is served. Each method throws a {@link ApiException}, which never quotes a header.
 */
public final class RequestGuard {
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[(::1|(0:){7}1)]");
  private static final String SCHEME = "Bearer ";

  private final byte @Nullable [] digest;
  private final String ownHost;

  public RequestGuard(@Nullable String token, String ownHost) {
    this.digest = token == null ? null : digestOf(token);
    this.ownHost = ownHost;
  }

  /**
   * Keeps other sites' pages out. A page that has pointed its own name at this node passes the
   * check of the origin, so without a token the name must be loopback's. With one, any name will
   * do, as a browser never adds the token by itself.
   */
  void requireOwnSite(HttpRequest request) {
    String host = header(request, "host").orElse("").toLowerCase(Locale.ROOT);
    String name = host.replaceFirst(":\\d+$", "");
    if (digest == null && !LOOPBACK.matcher(name).matches() && !name.equalsIgnoreCase(ownHost)) {
      throw new ApiException(403, "without a token, the controller answers only as localhost");
    }
    Optional<String> origin = header(request, "origin");
    // Either scheme, since a proxy in front may be the one that speaks TLS.
    if (origin.isPresent() && !origin.get().replaceFirst("^https?://", "").equalsIgnoreCase(host)) {
      throw new ApiException(403, "requests from another site's page are refused");
    }
  }

  void requireToken(HttpRequest request) {
    if (digest == null) {
      return;
    }
    String given =
        header(request, "authorization")
            .filter(value -> value.regionMatches(true, 0, SCHEME, 0, SCHEME.length()))
            .map(value -> value.substring(SCHEME.length()).strip())
            .orElse("");
    // Digests, so that the time taken tells neither a prefix of the token nor its length.
    if (!MessageDigest.isEqual(digest, digestOf(given))) {
      throw new ApiException(
          401,
          "the token is missing or wrong: send 'Authorization: Bearer TOKEN'",
          "WWW-Authenticate",
          "Bearer");
    }
  }

  private static Optional<String> header(HttpRequest request, String name) {
    return request.getHeader(name).map(HttpHeader::value);
  }

  private static byte[] digestOf(String token) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
