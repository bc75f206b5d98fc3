NFA(states={'p'}, transitions={'p': {'a': {'p'}}}, initial_state='p', final_states={'p'})
