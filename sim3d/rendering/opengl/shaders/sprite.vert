in vec2 corner;

uniform vec4 rectangle;   // left, top, width and height, as shares of the picture's

out vec2 onImage;

void main() {
  onImage = corner;
  gl_Position = vec4(vec2(2.0, -2.0) * (rectangle.xy + corner * rectangle.zw - 0.5), 0.0, 1.0);
}
