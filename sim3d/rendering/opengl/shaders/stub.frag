flat in vec4 ink;
flat in vec4 middleAndWay;
flat in vec2 halves;

out vec4 pixel;

void main() {
  vec2 offset = gl_FragCoord.xy - middleAndWay.xy, way = middleAndWay.zw;
  float across = offset.y * way.x - offset.x * way.y;
  float cover = min(across + 0.5, halves.y) - max(across - 0.5, -halves.y);
  pixel = ink * (max(cover, 0.0) * step(abs(dot(offset, way)), halves.x));
}
