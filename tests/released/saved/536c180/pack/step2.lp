% Replaces the inherited file of this name.
orient(my_colliders, I, J, arrow) :- collider(I, J, _).
