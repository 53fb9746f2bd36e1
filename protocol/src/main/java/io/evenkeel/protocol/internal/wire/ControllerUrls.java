package io.evenkeel.protocol.internal.wire;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.List;

/** The addresses of controller nodes, as users give them. */
public final class ControllerUrls {
  private ControllerUrls() {}

  /**
   * Reads URLs with commas between. A bare {@code host:port} means HTTP.
   *
   * @throws IllegalArgumentException naming the one that is wrong
   */
  public static List<URI> parse(String urls) {
    return Arrays.stream(urls.split(",", -1)).map(url -> parseOne(url.strip())).toList();
  }

  /** Where a worker connects on that node. */
  public static URI link(URI controller) {
    return URI.create(
        "ws" + controller.toString().substring("http".length()) + WireCodec.LINK_PATH);
  }

  private static URI parseOne(String text) {
    if (text.contains("@") || text.contains("?")) {
      // Not quoted, since what stands there is most likely a secret.
      throw new IllegalArgumentException(
          "a controller's URL has no user, password or query; give a token in "
              + ControllerCredentials.TOKEN_VARIABLE);
    }
    String complaint = "'" + text + "' is not a controller's URL, such as http://localhost:7420";
    URI url;
    try {
      url = new URI((text.contains("://") ? text : "http://" + text).replaceFirst("/$", ""));
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(complaint, e);
    }
    if (!List.of("http", "https").contains(url.getScheme())
        || url.getHost() == null
        || url.getPort() > 0xffff
        || url.getRawFragment() != null) {
      throw new IllegalArgumentException(complaint);
    }
    return url;
  }
}
